// The scripts of a package.json, and the package manager that runs them.
import { strings, table } from "../code/resolvers/resolver.js";
import { isOnPath } from "../disk/programs.js";
import { pathMatcher } from "../disk/walk/globs.js";
import { attempt, Failure } from "../text/failure.js";
import { parseYaml } from "../text/yaml.js";
import { hasFlag, type Step, stepsOf, textsOf } from "./command-line.js";
import type { Folder } from "./folder.js";

const MEMBER_DEPTH = 5;

export function scriptOf(folder: Folder, name: string): string | undefined {
  const scripts = table(folder.json("package.json").scripts);
  const [script] = Object.hasOwn(scripts, name) ? strings(scripts[name]) : [];
  // What `npm init` writes.
  return script?.includes("no test specified") ? undefined : script;
}

export function dependsOn(folder: Folder, name: string): boolean {
  const { dependencies, devDependencies } = folder.json("package.json");
  return name in table(dependencies) || name in table(devDependencies);
}

/** The project's own where this machine has it. npm can run the scripts of any. */
export function packageManager(folder: Folder): "npm" | "pnpm" | "yarn" {
  for (const above of folder.upwards()) {
    const [named = ""] = strings(above.json("package.json").packageManager);
    if (named.startsWith("pnpm") || above.has("pnpm-lock.yaml") || above.has("pnpm-workspace.yaml"))
      return isOnPath("pnpm") ? "pnpm" : "npm";
    if (named.startsWith("yarn") || above.has("yarn.lock")) return isOnPath("yarn") ? "yarn" : "npm";
    if (above.has("package-lock.json")) break;
  }
  return "npm";
}

/** Whether a step runs a script in other packages of a workspace. */
export function fansOut(words: readonly string[]): boolean {
  if (words.some((word) => /^(turbo|lerna|nx|wsrun)$/.test(word))) return true;
  const own = words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
  if (own.includes("yarn")) return hasFlag(own, /^workspaces?$/);
  if (own.includes("pnpm")) return hasFlag(own, /^(-r|--recursive|recursive|-F|--filter)$/);
  return own.includes("npm") && hasFlag(own, /^(-ws?|--ws|--workspaces?)$/);
}

/** The scripts of this package that a step runs. */
function scriptsRunBy(words: readonly string[], folder: Folder): string[] {
  const names = Object.keys(table(folder.json("package.json").scripts));
  const at = words.findIndex((word) => /^(npm|pnpm|yarn|bun|run-s|run-p|npm-run-all2?|concurrently|--run)$/.test(word));
  if (at < 0 || fansOut(words)) return [];
  const given = words.slice(at + 1).filter((word) => !word.startsWith("-"));
  if (/^(run-|npm-run-all|concurrently)/.test(words[at] ?? "")) {
    const patterns = given.map((word) => word.replace(/^(p?npm|yarn)(:| run | )/, "").split(" ")[0] ?? "");
    const fits = (name: string, pattern: string): boolean =>
      pattern.includes("*") ? name.startsWith(pattern.split("*")[0] ?? "") : name === pattern;
    return patterns.flatMap((pattern) => names.filter((name) => fits(name, pattern)));
  }
  const [name] = given.filter((word) => !/^run(-script)?$/.test(word)).map((word) => (word === "t" ? "test" : word));
  return name && names.includes(name) ? [name] : [];
}

/** The steps that a command comes to, through the package's scripts and their `pre` and `post` scripts. */
export function stepsThroughScripts(command: string, folder: Folder, opened = new Set<string>()): Step[] {
  return stepsOf(command).flatMap((step) => {
    const names = scriptsRunBy(textsOf(step), folder);
    if (names.length === 0) return step;
    return names.flatMap((name) => {
      if (opened.has(name)) return [];
      opened.add(name);
      const scripts = [`pre${name}`, name, `post${name}`].map((each) => scriptOf(folder, each) ?? "");
      return scripts.flatMap((script) => stepsThroughScripts(script, folder, opened));
    });
  });
}

/** The members of the workspace of which this folder is the root. */
export function membersOf(folder: Folder): Folder[] {
  const { workspaces } = folder.json("package.json");
  const pnpm = attempt(() => parseYaml(folder.text("pnpm-workspace.yaml"), "pnpm-workspace.yaml").value);
  const lists = [workspaces, table(workspaces).packages, pnpm instanceof Failure ? [] : table(pnpm).packages];
  const patterns = [...lists, folder.json("lerna.json").packages].flatMap(strings);
  if (patterns.length === 0) return [];
  const isMember = pathMatcher(patterns.filter((each) => !each.startsWith("!")).map((each) => `${each}/package.json`));
  const isLeftOut = pathMatcher(
    patterns.filter((each) => each.startsWith("!")).map((each) => `${each.slice(1)}/package.json`),
  );
  return folder
    .files(MEMBER_DEPTH)
    .filter((file) => file.endsWith("/package.json") && isMember(file) && !isLeftOut(file))
    .map((file) => folder.at(file).at(".."));
}
