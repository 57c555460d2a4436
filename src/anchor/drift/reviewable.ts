// Which files can change what a spec is about. The rule lists the kinds that cannot, so an unknown file is reviewed.
import { isManifest, isPackageDir } from "../../code/manifests.js";
import type { Project } from "../../disk/project.js";
import { nameOf, parentOf, relativeTo } from "../../text/paths.js";
import { isOwnFile } from "../promises/own-files.js";

// Each pattern ends at the end of the name, so that `notice.ts`, `file-lock.ts` and `eslintRunner.js` are code.
const PROSE = /\.(md|markdown|rst|adoc)$|^(readme|changelog|licen[cs]e|[A-Z][A-Z_-]+)(\.txt)?$/;
const ILLUSTRATION = /^(docs?|specs)\/.*\.(png|svg|jpe?g|gif)$/;
const DEPENDENCIES =
  /\.(lock|lockb|lockfile|resolved|gemspec|tgz|whl|gem)$|-(lock|shrinkwrap|workspace)\.(json|yaml)$|^(go\.(sum|work|work\.sum)|requirements.*\.txt|Gemfile|Pipfile)$/;
const SETTINGS =
  /^([jt]sconfig.*|biome|deno)\.jsonc?$|^(rustfmt|clippy|ruff|rust-toolchain)\.toml$|^(pytest|tox|mypy)\.ini$|^(setup\.cfg|phpunit\.xml(\.dist)?)$|^(eslint|prettier|vite|vitest|jest|babel)\.config\.\w+$/;
const LEFTOVER = /(\.(log|swp|tsbuildinfo)|~)$|^intentree-report\.html$/;

/** Whether a change to a file calls for a review. `top` is where the spec's code starts, which may be a hidden folder. */
export function needsReview(project: Project, path: string, top = "."): boolean {
  const [folder, name] = [parentOf(path), nameOf(path)];
  const isHidden = /(^|\/)\./.test(relativeTo(top, path));
  // Deeper in a package, a name such as `db.config.ts` is the program's own.
  const setsUpTool = /\.config\.[cm]?[jt]s$/.test(name) && (folder === "." || isPackageDir(project, folder));
  const isOtherKind = [PROSE, SETTINGS, LEFTOVER].some((kind) => kind.test(name)) || ILLUSTRATION.test(path);
  return canBeGoverned(project, path) && !isHidden && !setsUpTool && !isOtherKind;
}

/** Manifests, package managers' lock files and our own files are not governed even when they are asked for. */
export function canBeGoverned(project: Project, path: string): boolean {
  return !isManifest(nameOf(path)) && !DEPENDENCIES.test(nameOf(path)) && !isOwnFile(project, path);
}
