// Go and Rust reports name no file, but they name a package or a crate, which rules out the files of all others.
import { packageDirOf } from "../../../code/manifests.js";
import type { Project } from "../../../disk/project.js";
import { attempt } from "../../../text/failure.js";
import { childOf, joinPath, nameOf, parentOf, relativeTo } from "../../../text/paths.js";
import type { ReportCase } from "./parse.js";

export function fitsPackage(project: Project, each: ReportCase, file: string): boolean {
  if (file.endsWith(".go")) return fitsGoPackage(project, each, file);
  if (file.endsWith(".rs")) return fitsCrate(project, each, file);
  // A Java or Python class spells out its file. When that file is not found, no other will do.
  return !/\.(java|py)$/.test(file) || !each.classname.includes(".");
}

export function fitsGoPackage(project: Project, { classname, suites }: ReportCase, file: string): boolean {
  const home = packageDirOf(project, file);
  const module = fromManifest(project, childOf(home, "go.mod"), /^module\s+"?([^\s"]+)/m);
  const importPath = joinPath(module ?? ".", relativeTo(home, parentOf(file)));
  // The first go-junit-report gave only the last part of the path as the class.
  const reported = suites.findLast((suite) => suite.includes("/")) ?? classname;
  if (reported === importPath || reported === nameOf(importPath)) return true;
  return !module && (importPath === "." || reported.endsWith(`/${importPath}`));
}

/** nextest's class is `crate` or `crate::binary`, and its name is the test's module path. */
function fitsCrate(project: Project, { classname, name }: ReportCase, file: string): boolean {
  const home = packageDirOf(project, file);
  const [crate = "", binary] = classname.split("::");
  const declared = fromManifest(project, childOf(home, "Cargo.toml"), /^name\s*=\s*["']([^"']+)/m);
  if (declared && declared.replaceAll("-", "_") !== crate.replaceAll("-", "_")) return false;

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

function fromManifest(project: Project, path: string, field: RegExp): string | undefined {
  return project.once(`manifest ${path}`, () => {
    const text = attempt(() => project.readText(path));
    return typeof text === "string" ? field.exec(text)?.[1] : undefined;
  });
}
