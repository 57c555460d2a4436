// Cargo and nextest name a crate or a target and a module path, from which the file has to be worked out.
import { packageDirOf } from "../../../../code/manifests.js";
import { textOf } from "../../../../code/resolvers/resolver.js";
import type { Project } from "../../../../disk/project.js";
import type { CargoTarget, ReportCase } from "../../../../runners/report.js";
import { childOf, isWithin, joinPath, nameOf, parentOf, relativeTo } from "../../../../text/paths.js";
import { functionName } from "../case-names.js";
import { declarationsOf } from "../declarations.js";
import type { Locator } from "../locator.js";
import type { Naming } from "./naming.js";

const ROOT = /^(src\/(lib|main)|(src\/bin|tests|examples|benches)\/[^/]+(\/main)?)\.rs$/;

const asCrate = (name: string): string => name.replaceAll("-", "_");

export const rust: Naming = {
  files: /\.rs$/,
  async locate(each, locator) {
    if (!each.target) return undefined;
    if (each.whole) return { files: await filesOfTarget(each.target, locator), whole: true, all: true };
    return { files: await filesOfTest(each, each.target, locator) };
  },
  fits,
  nameOf: (each, declared) => functionName({ ...each, name: withoutGenerics(each.name) }, declared),
  respell: withoutGenerics,
};

/** A doc test is named with its type's parameters, as in `Cart<'a, T>::total`, which are no part of an item's path. */
function withoutGenerics(name: string): string {
  return name.replace(/<.*>(?=::|$| \(line)/, "");
}

/** The names of a package, its library and its programs, in the order of its manifest. */
function namesIn(project: Project, home: string): string[] {
  return project.once(
    `crates ${home}`,
    () => textOf(project, childOf(home, "Cargo.toml")).match(/(?<=^\s*name\s*=\s*["'])[\w-]+/gm) ?? [],
  );
}

function hasCrate(project: Project, home: string, crate: string): boolean {
  return namesIn(project, home).some((name) => asCrate(name) === asCrate(crate));
}

/** nextest's class is `crate` or `crate::binary`, and its name is the test's module path. */
function fits({ classname, name }: ReportCase, file: string, project: Project): boolean {
  const home = packageDirOf(project, file);
  const [crate = "", binary] = classname.split("::");
  const [declared] = namesIn(project, home);
  if (declared && asCrate(declared) !== asCrate(crate)) return false;

  const [top, ...modules] = relativeTo(home, file)
    .replace(/(\/(mod|lib|main))?\.rs$/, "")
    .split("/");
  if (top === "tests") return binary === (modules[0] ?? nameOf(file).slice(0, -".rs".length));
  if (modules[0] === "bin") return binary === modules.slice(0, 2).join("/");
  const reported = name.split("::").slice(0, -1);
  const next = joinPath(home, "src", ...reported.slice(0, modules.length + 1));
  const inDeeperFile =
    reported.length > modules.length && (project.isFile(`${next}.rs`) || project.isFile(`${next}/mod.rs`));
  return (!binary || binary.startsWith("bin/")) && modules.every((part, at) => reported[at] === part) && !inDeeperFile;
}

/** The files that a target may start from. */
function rootsOf({ crate, root = "", after }: CargoTarget, locator: Locator): string[] {
  const { project, testFiles, bases } = locator;
  if (!crate) return testFiles.paths.filter((file) => ROOT.test(relativeTo(packageDirOf(project, file), file)));
  const all = testFiles.endingIn(root).filter((file) => file === joinPath(packageDirOf(project, file), root));
  const prefer = (files: string[], wanted: (file: string) => boolean): string[] =>
    files.some(wanted) ? files.filter(wanted) : files;
  const isNamed = (file: string): boolean => hasCrate(project, packageDirOf(project, file), crate);
  if (/^src\/(lib|main)\.rs$/.test(root)) return all.filter(isNamed);
  const near = prefer(all, (file) => isWithin(file, bases[0] ?? "."));
  const homes = after ? rootsOf(after, locator).map((file) => packageDirOf(project, file)) : [];
  return prefer(near, (file) => homes.includes(packageDirOf(project, file)));
}

/** The files of the modules on the way from a root to a test, the deepest first, each with the rest of the way. */
function modulesOf(root: string, path: readonly string[], project: Project): { file: string; rest: string[] }[] {
  const deeper = path.slice(0, -1).flatMap((_, at) => {
    const stem = joinPath(parentOf(root), ...path.slice(0, at + 1));
    const files = [`${stem}.rs`, `${stem}/mod.rs`].filter((file) => project.isFile(file));
    return files.map((file) => ({ file, rest: path.slice(at + 1) }));
  });
  return [{ file: root, rest: [...path] }, ...deeper].reverse();
}

/** The files that a test may be in. */
async function filesOfTest(each: ReportCase, target: CargoTarget, locator: Locator): Promise<string[]> {
  const { project, testFiles } = locator;
  if (each.file) {
    // A doc test's path starts from the workspace, or with an older Cargo from its package.
    const files = testFiles.endingIn(joinPath(each.file));
    return files.filter((file) => !target.crate || hasCrate(project, packageDirOf(project, file), target.crate));
  }
  const path = each.name.split("::");
  const sure: string[] = [];
  const likely: string[] = [];
  for (const root of rootsOf(target, locator)) {
    const modules = modulesOf(root, path, project);
    const declaring = await Promise.all(
      modules.map(async ({ file, rest }) => (await declarationsOf(project, file)).hasExactly(rest)),
    );
    const found = modules.find((_, at) => declaring[at]);
    if (found) sure.push(found.file);
    // A macro made the test, or `#[path]` put its module elsewhere.
    else likely.push(...(await movedOr(modules[0]?.file ?? root, path.at(-1) ?? "", locator)));
  }
  return [...new Set(sure.length > 0 ? sure : likely)];
}

async function movedOr(file: string, name: string, { project, testFiles }: Locator): Promise<string[]> {
  const moved = [...textOf(project, file).matchAll(/#\[path\s*=\s*"([^"]+)"|include!\("([^"]+)"/g)];
  const paths = moved.map(([, attribute, included]) => joinPath(parentOf(file), attribute ?? included ?? ""));
  const declaring =
    paths.length > 0 ? (await testFiles.declaring(name)).fixed.filter((each) => paths.includes(each)) : [];
  return declaring.length > 0 ? declaring : [file];
}

/** The files with tests that a failed build or a crash concerns. */
async function filesOfTarget(target: CargoTarget, locator: Locator): Promise<string[]> {
  const { project, testFiles } = locator;
  const { crate, root } = target;
  const homeOf = (file: string): string => packageDirOf(project, file);
  const inPackage = testFiles.paths.filter((file) => file.endsWith(".rs") && hasCrate(project, homeOf(file), crate));
  let files = inPackage;
  if (root?.startsWith("src/")) files = inPackage.filter((file) => isWithin(file, childOf(homeOf(file), "src")));
  else if (root) {
    const folder = root.replace(/(\/main)?\.rs$/, "");
    const isPart = (file: string): boolean =>
      file === childOf(homeOf(file), root) || isWithin(file, childOf(homeOf(file), folder));
    // A target that ran is named for itself, and one that did not build for its package.
    const roots = asCrate(nameOf(folder)) === asCrate(crate) ? rootsOf(target, locator) : [];
    files = roots.length === 1 ? roots : inPackage.filter(isPart);
  }
  const holding = await Promise.all(
    files.map(
      async (file) =>
        (await declarationsOf(project, file)).fixed.length > 0 || (!root && textOf(project, file).includes("```")),
    ),
  );
  return files.filter((_, at) => holding[at]);
}
