import { strings, table } from "../code/resolvers/resolver.js";
import { isOnPath } from "../disk/programs.js";
import { argumentsOf, hasFlag, quote, stepsOf, textsOf, withWords } from "./command-line.js";
import { type Folder, outermost } from "./folder.js";
import { recipeOf } from "./makefile.js";
import type { Found, Runner } from "./runner.js";

const MAX_SCRIPT_DEPTH = 4;

const argumentsAt = argumentsOf(/^(simple-)?phpunit$/);

const startsPhpunit = (line: string): boolean => stepsOf(line).some((step) => argumentsAt(textsOf(step)) >= 0);

/** The lines of a Composer script. A reference to another script is opened if PHPUnit is in there. */
function scriptLines(folder: Folder, name: string, depth = 0): string[] {
  return strings(table(folder.json("composer.json").scripts)[name]).flatMap((line) => {
    const [, other = "", rest = ""] = /^@(\S+)(.*)/.exec(line) ?? [];
    // A callback in PHP, such as the one that lifts Composer's time-out.
    if (/^[\w\\]+::\w+$/.test(line)) return [];
    if (other === "putenv") return `export ${quote(rest.trim())}`;
    if (other === "php" || other === "composer") return line.slice(1);
    if (!other) return line;
    const inner = depth < MAX_SCRIPT_DEPTH ? scriptLines(folder, other, depth + 1) : [];
    return inner.some(startsPhpunit) ? inner.map((each) => each + rest) : `composer run-script ${quote(other)}`;
  });
}

/** Composer would hand added flags to every line of its script, so the lines up to PHPUnit's are spelled out. */
function fromScript(folder: Folder, program: string): string | undefined {
  const lines = scriptLines(folder, "test");
  const at = lines.findIndex(startsPhpunit);
  const line = lines[at] ?? "";
  const step = stepsOf(line).find((each) => argumentsAt(textsOf(each)) >= 0);
  if (!step) return undefined;
  const before = lines
    .slice(0, at)
    .map((each) => (folder.has(`vendor/bin/${each.split(" ")[0]}`) ? `vendor/bin/${each}` : each));
  const words = step.words.map((word) => (word.text === "phpunit" ? { ...word, raw: program } : word));
  return [...before, withWords(line.slice(0, step.end), step, words)].join(" && ");
}

function propose(folder: Folder): Found | undefined {
  const isConfigured = ["phpunit.xml", "phpunit.xml.dist", "phpunit.dist.xml"].some((file) => folder.has(file));
  if (!isConfigured && !folder.text("composer.json").includes("phpunit/phpunit")) return undefined;
  const report = folder.report("phpunit.xml");
  const isInstalled = folder.project
    .listAll(folder.at("vendor/bin").path)
    .files.some((file) => file.endsWith("/phpunit"));
  const program = isInstalled || !isOnPath("phpunit") ? "php vendor/bin/phpunit" : "phpunit";
  const { before, variables, flags } = recipeOf(folder, argumentsAt);
  const tests =
    isConfigured || flags.length > 0 ? flags : ["tests", "test"].filter((name) => folder.hasFolder(name)).slice(0, 1);
  const own = fromScript(folder, program) ?? before + [...variables, program, ...tests].join(" ");
  return { runner: "PHPUnit", folder, command: `${own} --do-not-cache-result --log-junit ${report}`, report };
}

export const phpunit: Runner = {
  propose: (root) => outermost(root, propose),
  narrowing: {
    files: /\.phpt?$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    // Before version 10 it takes one path only.
    narrow(step, chosen, folder) {
      const classes = chosen.map(({ file }) => folder.text(file).match(/(?<=\bclass\s+)\w+(?=\s+extends\b)/g));
      if (classes.includes(null) || hasFlag(textsOf(step), /^--filter$/)) return undefined;
      return [...step.words, "--filter", String.raw`/\b(${classes.flat().join("|")})::/`];
    },
  },
};
