// Judges a program that is about to start: is it Node, which the probe follows, or can it reach the project unseen?
"use strict";

const { closeSync, existsSync, openSync, readSync, statSync } = require("node:fs");
const { basename, delimiter, isAbsolute, resolve, sep } = require("node:path");
const { realOrSame } = require("./node-log.cjs");

const { execPath } = process;

const SHELLS = /^(sh|bash|dash|zsh)$/;
const BUILT_IN = /^(echo|printf|true|false|exit|:|set|wait|pwd)$/;
/** These open no file that their folder or arguments name. */
const INCURIOUS = /^(echo|printf|true|false|sleep|kill|taskkill|ps|uname|hostname|whoami|id|date|getconf|tty|which)$/;
/** These can reach the project from anywhere: through an editable install, a class path or a mount. */
const FAR_REACHING = /^(python[\d.]*|py|pytest|pip[\d.]*|uv|poetry|ruby|bundle|perl|php|java|deno|bun|docker|podman)$/;
/** Variables in which shells, package managers and runners name the project, and which no other program follows. */
const INCIDENTAL =
  /^(_|(OLD)?PWD|INIT_CWD|PROJECT_CWD|PATH|NODE\w*|(npm|PNPM|BERRY|VITEST|JEST|TSX|ESBUILD|INTENTREE)_\w+)$/i;

/** Sets `node` if a watched process must appear, `native` for a program that stays clear, and else `blind`. */
function judge(log, command) {
  const verdict = {};
  if (existsSync(command.cwd)) follow(log, command, verdict);
  return verdict;
}

function follow(log, command, verdict) {
  const { args } = command;
  const program = locate(log, command);
  if (!program) return;
  const name = basename(program).replace(/\.(exe|cmd|bat)$/i, "");
  const real = realOrSame(program);
  if (real === execPath || /^node(js)?$/.test(name) || startsNode(log, real)) {
    log.use("probe", program);
    if (!/^(-v|--version|-h|--help|--v8-options)$/.test(args[0] ?? "")) verdict.node = name;
    return;
  }
  if (name === "env" && args.length > 0 && !args[0].startsWith("-")) return followWords(log, args, command, verdict);

  const script = SHELLS.test(name) && /^-[eu]*c$/.test(args[0] ?? "") && args.length === 2 && simpleCommands(args[1]);
  if (script) return followScript(log, script, command, verdict);

  verdict.native = name;
  if (log.own(real) !== undefined || reaches(log, name, command)) {
    verdict.blind ??= `it starts ${name}, which cannot be watched`;
  }
}

/** The file that the system would run. Places in the project where it looks in vain are logged. */
function locate(log, { file, cwd, env }) {
  const path = env.get("PATH") ?? env.get("Path") ?? "/usr/bin:/bin";
  const folders = file.includes("/") || file.includes(sep) ? ["."] : path.split(delimiter);
  for (const folder of sep === "/" ? folders : [".", ...folders]) {
    for (const ending of sep === "/" ? [""] : ["", ".exe", ".com"]) {
      const candidate = resolve(cwd, folder, file + ending);
      if (existsSync(candidate) && statSync(candidate).isFile()) return candidate;
      log.use("probe", candidate);
    }
  }
  return undefined;
}

/** A script for Node, or the shell script by which a package manager starts one. */
function startsNode(log, program) {
  const head = Buffer.alloc(2048);
  let descriptor;
  try {
    descriptor = openSync(program, "r");
    readSync(descriptor, head);
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  const text = head.toString("latin1");
  if (/^#!.*[/ ](node|tsx|ts-node)(\s|$)/.test(text.slice(0, text.indexOf("\n") + 1))) return true;
  return log.own(program) === undefined && /^#!\/bin\/sh\s+basedir=/.test(text);
}

/** The words of each command in a script, if it needs no expansion and has no more than `&&`, `||`, `;`, `|`, `<`, `>`. */
function simpleCommands(text) {
  const token = /[ \t]*(?:(&&|\|\||[;|\n])|\d?>&\d|(\d?>>?|<)|((?:[\w@%+=:,./^-]|'[^']*'|"[^"$`\\]*")+))[ \t]*/y;
  const commands = [{ words: [], inputs: [] }];
  let redirect;
  while (token.lastIndex < text.length) {
    const match = token.exec(text);
    if (!match) return undefined;
    const word = match[3]?.replace(/'([^']*)'|"([^"]*)"/g, "$1$2");
    if (match[1]) commands.push({ words: [], inputs: [] });
    else if (word !== undefined && !redirect) commands.at(-1).words.push(word);
    else if (word !== undefined && redirect === "<") commands.at(-1).inputs.push(word);
    redirect = match[2];
  }
  const compound = /^(if|for|while|until|case|eval|source|\.|export|unset|alias|command|test|pushd|trap)$/;
  return commands.some(({ words }) => compound.test(words[0] ?? "")) ? undefined : commands;
}

function followScript(log, commands, shell, verdict) {
  // A `cd` may fail or be skipped, but a script that relies on that is rare enough to be left out.
  let { cwd } = shell;
  const piped = commands.flatMap(({ words }) => words).join(" ");
  for (const { words, inputs } of commands) {
    for (const input of inputs) log.use("open", resolve(cwd, input));
    if (words[0] === "cd") cwd = resolve(cwd, words[1] ?? shell.env.get("HOME") ?? ".");
    else if (!BUILT_IN.test(words[0] ?? ":")) {
      const input = `${shell.input ?? ""} ${piped}`;
      followWords(log, words[0] === "exec" ? words.slice(1) : words, { ...shell, cwd, input }, verdict);
    }
  }
}

/** A command that may start with assignments. */
function followWords(log, words, outer, verdict) {
  const env = new Map(outer.env);
  let first = 0;
  for (; /^\w+=/.test(words[first] ?? ""); first++) {
    const [name, ...value] = words[first].split("=");
    env.set(name, value.join("="));
    if (name === "NODE_OPTIONS") verdict.blind ??= "it starts a command that sets NODE_OPTIONS, which drops the probe";
  }
  if (first < words.length) follow(log, { ...outer, file: words[first], args: words.slice(first + 1), env }, verdict);
}

/** Whether anything that a program is given leads to the project. */
function reaches(log, name, { args, cwd, env, input }) {
  if (INCURIOUS.test(name) || (args.length === 1 && args[0] === "--version")) return false;
  if (FAR_REACHING.test(name)) return true;
  if (SHELLS.test(name) && args.every((word) => word.startsWith("-"))) return true;

  const names = (text) => text.includes(log.root) || text.includes(log.root.replaceAll(sep, "/"));
  const leads = (path) => {
    const real = realOrSame(path);
    return log.inside(real) !== undefined || log.root.startsWith(real.endsWith(sep) ? real : real + sep);
  };
  const folder = name === "git" ? gitFolder(args, cwd) : cwd;
  if (leads(folder) || names(input ?? "")) return true;
  for (const word of args) {
    const parts = [word, word.replace(/^[^=]*=/, ""), ...word.split(/[\s='";]+/)].filter(
      (part) => part.includes("..") || isAbsolute(part),
    );
    if (names(word) || parts.some((part) => leads(resolve(folder, part)))) return true;
  }
  for (const [variable, value] of env) {
    if (!names(value) || INCIDENTAL.test(variable)) continue;
    if (log.facts().inherited[variable] !== value) return true;
  }
  return false;
}

/** Where git does its work, which need not be where it starts. */
function gitFolder(args, cwd) {
  if (args[0] === "-C" && args[1]) return resolve(cwd, args[1]);
  const places = args.slice(1).filter((word) => !word.startsWith("-"));
  const whole = places.length === { init: 1, clone: 2 }[args[0]] && places.every((place) => isAbsolute(place));
  return whole ? places.at(-1) : cwd;
}

module.exports = { judge };
