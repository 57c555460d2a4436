import { packageDirOf } from "../code/manifests.js";
import { strings, table } from "../code/resolvers/resolver.js";
import { isOnPath } from "../disk/programs.js";
import { isWithin, joinPath, relativeTo } from "../text/paths.js";
import { hasFlag, indexOfProgram, textsOf } from "./command-line.js";
import { Folder } from "./folder.js";
import { readLibtest } from "./libtest.js";
import { recipeOf } from "./makefile.js";
import type { Found, Runner } from "./runner.js";

const SELECTS_TARGETS = /^--(lib|bins?|tests?|examples?|bench(es)?|all-targets|doc)$/;
const SELECTS_PACKAGES = /^(-p|--package|--exclude|--manifest-path)$/;
const TAKES_VALUE = /^(-[FjZ]|--(features|jobs|profile|target(-dir)?|color|config|test-threads|format|skip))$/;

function argumentsAt(words: readonly string[]): number {
  const at = indexOfProgram(words, /^cargo$/);
  const next = at + (words[at + 1]?.startsWith("+") ? 2 : 1);
  if (at >= 0 && words[next] === "test") return next + 1;
  return at >= 0 && words[next] === "nextest" && words[next + 1] === "run" ? next + 2 : -1;
}

/** A project that has set nextest up may count on its process for each test. */
function nextest(folder: Folder): Found | undefined {
  for (const [profile, settings] of Object.entries(table(folder.toml(".config/nextest.toml").profile))) {
    const [file] = strings(table(table(settings).junit).path);
    if (!file || !/^[\w-]+$/.test(profile) || !isOnPath("cargo-nextest")) continue;
    const command = `cargo nextest run --workspace --no-fail-fast --profile ${profile}`;
    return { runner: "nextest", folder, command, report: `target/nextest/${profile}/${file}` };
  }
  return undefined;
}

function cargoTest(folder: Folder): Found {
  const report = folder.report("cargo.txt");
  const { before, variables, flags } = recipeOf(folder, (words) => (words.includes("test") ? argumentsAt(words) : -1));
  const own = flags.filter((flag) => !/^(-q|-v+|--(quiet|verbose|workspace|all|no-fail-fast|no-?capture))$/.test(flag));
  const scope = hasFlag(own, /^(-p|--package)$/) ? [] : ["--workspace"];
  const words = [...variables, "cargo test", ...scope, "--no-fail-fast", ...own, `> ${report} 2>&1`];
  return { runner: "cargo test", folder, command: before + words.join(" "), report };
}

/** Whether `cargo test --workspace` in one folder runs the package in another below it. */
function runs(outer: Folder, inner: Folder): boolean {
  const { workspace } = outer.toml("Cargo.toml");
  const excluded = strings(table(workspace).exclude).some((path) => isWithin(inner.path, joinPath(outer.path, path)));
  return outer.contains(inner) && !!workspace && !excluded && !inner.toml("Cargo.toml").workspace;
}

function propose(root: Folder): Found[] {
  const folders: Folder[] = [];
  for (const folder of root.packages().filter((each) => each.has("Cargo.toml"))) {
    const isNested = folders.some((outer) => outer.contains(folder));
    const hasTests = (): boolean =>
      folder.files().some((file) => file.endsWith(".rs") && /#\[(\w+::)?test\]/.test(folder.text(file)));
    if (!isNested || (!folders.some((outer) => runs(outer, folder)) && hasTests())) folders.push(folder);
  }
  return folders.map((folder) => nextest(folder) ?? cargoTest(folder));
}

export const cargo: Runner = {
  propose,
  read: readLibtest,
  narrowing: {
    files: /\.rs$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    // The packages stay as they are: others would be built with other features.
    narrow(step, chosen, folder) {
      const texts = textsOf(step);
      const flags = texts.slice(argumentsAt(texts));
      const hasFilter = flags.some((word, at) => !word.startsWith("-") && !TAKES_VALUE.test(flags[at - 1] ?? ""));
      if (hasFilter || hasFlag(flags, SELECTS_TARGETS) || hasFlag(flags, SELECTS_PACKAGES)) return undefined;
      const files = chosen.map(({ file }) => {
        const home = new Folder(folder.project, packageDirOf(folder.project, folder.at(file).path));
        return { home, path: relativeTo(home.path, folder.at(file).path) };
      });
      // Cargo refuses a target that is not in the packages which it runs.
      const isWhole = hasFlag(flags, /^--(workspace|all)$/);
      if (!files.every(({ home }) => home.path === folder.path || (isWhole && runs(folder, home)))) return undefined;

      const dashes = texts.includes("--") ? texts.indexOf("--") : texts.length;
      const modules = files.map(({ home, path }) => moduleOf(home, path));
      if (modules.every(Boolean)) {
        // A doc test's name starts with its file.
        const filters = files.flatMap(({ path }, at) => [`${modules[at]}::`, path]);
        return [...step.words, ...(dashes < texts.length ? [] : ["--"]), ...new Set(filters)];
      }
      const targets = files.map(({ home, path }) => targetsOf(home, path));
      if (targets.some((each) => each.length === 0)) return undefined;
      return [...step.words.slice(0, dashes), ...new Set(targets.flat()), ...step.words.slice(dashes)];
    },
  },
};

/** The path of a module below src/, where that is sure from the file's. */
function moduleOf(home: Folder, path: string): string | undefined {
  const parts = /^src\/(?!bin\/|lib\.rs|main\.rs)([\w/]+?)(?:\/mod)?\.rs$/.exec(path)?.[1]?.split("/") ?? [];
  const isDeclared = parts.every((name, at) => {
    const above = joinPath("src", ...parts.slice(0, at));
    const parents = at === 0 ? ["src/lib.rs", "src/main.rs"] : [`${above}.rs`, `${above}/mod.rs`];
    return parents.some((parent) => home.text(parent).includes(`mod ${name};`));
  });
  return parts.length > 0 && isDeclared ? parts.join("::") : undefined;
}

/** The flags that run all tests of a file. None where it has doc tests, which cannot be asked for with others. */
function targetsOf(home: Folder, path: string): string[] {
  const manifest = home.toml("Cargo.toml");
  const name = /^tests\/([\w-]+)(?:\/main)?\.rs$/.exec(path)?.[1];
  if (name) return manifest.test || table(manifest.package).autotests === false ? [] : [`--test=${name}`];
  if (!path.startsWith("src/") || /```|~~~|#!?\[doc\s*=|^\s*\/\/[/!] {5}/m.test(home.text(path))) return [];
  return home.has("src/lib.rs") || table(manifest.lib).path ? ["--lib", "--bins"] : ["--bins"];
}
