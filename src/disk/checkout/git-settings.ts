// Git's settings for a checkout, as the installed git resolves them.
import { spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { gitOptions, gitProgram } from "./git-program.js";
import { type Repository, readGitFile } from "./repository.js";

export interface GitSettings {
  /** The git that gave them. Nothing if none was asked or is installed, or if it will not open this repository. */
  program?: string;
  /** By full name. The section and the key are in lower case, and what stands between them is as written. */
  values: ReadonlyMap<string, string>;
}

/** A pipe in place of a config file would hold git for ever. */
const PATIENCE_MS = 5000;

/** Starting git takes longer than most of the server's calls do. */
const answers = new Map<string, { settings: GitSettings; files: string[]; state: string }>();

export function gitSettings(repository: Repository): GitSettings {
  const known = answers.get(repository.workTree);
  if (known && known.state === stateOf(known.files)) return known.settings;
  const answer = askGit(repository);
  if (!answer) return { values: new Map(usualTexts(repository).flatMap(plainSettings)) };
  answers.set(repository.workTree, { ...answer, state: stateOf(answer.files) });
  return answer.settings;
}

/** For a walk, which even the read hook makes: git is started only where plain `key = value` lines may not say it all. */
export function walkSettings(repository: Repository): GitSettings {
  const texts = usualTexts(repository);
  const isGiven = process.env.GIT_CONFIG_COUNT || process.env.GIT_CONFIG_PARAMETERS;
  const isPlain = !isGiven && !texts.some((text) => /\[include|\\\r?$/im.test(text));
  return isPlain ? { values: new Map(texts.flatMap(plainSettings)) } : gitSettings(repository);
}

/** A setting by its full name, such as `core.hooksPath`. */
export function gitSetting(repository: Repository, name: string): string | undefined {
  return gitSettings(repository).values.get(name.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase()));
}

/** What git makes of a setting that is true or false. */
export function isOn(value: string | undefined): boolean {
  return value !== undefined && !/^(false|no|off|0|)$/i.test(value);
}

/** The files of ignore rules that no commit holds, the weaker first: a person's own, then this clone's. */
export function excludeFiles({ workTree, commonDir }: Repository, { values }: GitSettings): string[] {
  const named = values.get("core.excludesfile");
  return [
    named === undefined ? join(configHome(), "ignore") : pathFrom(workTree, named),
    join(commonDir, "info/exclude"),
  ];
}

/** Also names the files that the answer rests on. */
function askGit(repository: Repository): { settings: GitSettings; files: string[] } | undefined {
  const program = gitProgram(repository);
  if (!program) return undefined;
  const words = ["--no-pager", "-c", "safe.bareRepository=explicit", "config", "--list", "--show-origin", "-z"];
  const options = { ...gitOptions(repository), timeout: PATIENCE_MS, maxBuffer: 2 ** 26 };
  const { status, stdout } = spawnSync(program, words, options);
  if (status !== 0) return undefined;

  const values = new Map<string, string>();
  // An include can depend on the branch.
  const files = new Set([...usualFiles(repository), join(repository.gitDir, "HEAD")]);
  for (const [, origin = "", name = "", value = "true"] of stdout
    .toString()
    .matchAll(/([^\0]*)\0([^\n\0]*)(?:\n([^\0]*))?\0/g)) {
    values.set(name, value);
    const file = origin.startsWith("file:") ? resolve(repository.workTree, origin.slice("file:".length)) : undefined;
    if (file) files.add(file);
    if (/^include(if\..*)?\.path$/s.test(name)) files.add(pathFrom(file ? dirname(file) : repository.workTree, value));
  }
  // Git leaves out the settings of a repository that it will not open.
  return values.has("core.repositoryformatversion") ? { settings: { program, values }, files: [...files] } : undefined;
}

function stateOf(files: string[]): string {
  const environment = Object.keys(process.env).filter((name) =>
    /^(GIT_CONFIG_|(PATH|HOME|XDG_CONFIG_HOME)$)/i.test(name),
  );
  return JSON.stringify([environment.map((name) => [name, process.env[name]]), files.map((file) => readGitFile(file))]);
}

/** The weakest first. */
function usualFiles({ gitDir, commonDir }: Repository): string[] {
  const given = process.env.GIT_CONFIG_GLOBAL;
  const personal = given === undefined ? [join(configHome(), "config"), join(homedir(), ".gitconfig")] : [given];
  const system = isOn(process.env.GIT_CONFIG_NOSYSTEM) ? [] : [process.env.GIT_CONFIG_SYSTEM ?? "/etc/gitconfig"];
  return [...system, ...personal, join(commonDir, "config"), join(gitDir, "config.worktree")];
}

function usualTexts(repository: Repository): string[] {
  return usualFiles(repository).map((file) => readGitFile(file) ?? "");
}

/** The `key = value` lines of one file. The library reads settings only asynchronously, and a walk cannot wait. */
function plainSettings(text: string): [string, string][] {
  const lines = /^[ \t]*(?:\[([\w.-]+)(?: "(.*?)")?\][ \t]*)?(?:([\w-]+)[ \t]*(?:=[ \t]*(?:"(.*)"|([^#;\r\n]*)))?)?/gm;
  let section = "";
  return [...text.matchAll(lines)].flatMap(([, name, sub, key, quoted, bare = "true"]) => {
    if (name) section = name.toLowerCase() + (sub === undefined ? "" : `.${sub}`);
    return key ? [[`${section}.${key.toLowerCase()}`, (quoted ?? bare.trim()).replaceAll("\\\\", "\\")]] : [];
  });
}

function configHome(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "git");
}

function pathFrom(folder: string, value: string): string {
  return resolve(folder, value.replace(/^~(?=[\\/])/, homedir));
}
