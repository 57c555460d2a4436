import { textOf } from "../code/resolvers/resolver.js";
import { readJson } from "../code/resolvers/script/files.js";
import { readToml } from "../code/resolvers/toml.js";
import type { Project } from "../disk/project.js";
import { childOf, foldersDownTo, isWithin, joinPath, nameOf, relativeTo } from "../text/paths.js";

const NOT_A_PACKAGE =
  /^([._].*|tests?|spec|fixtures?|testdata|examples?|samples?|templates?|docs?|vendor|third_party|venv|node_modules|target)$/;
const NOT_OURS = /^(\..*|node_modules|vendor|venv|site-packages|target)$/;

/** A folder of the project that may be a package. Every path is from the folder itself. */
export class Folder {
  constructor(
    readonly project: Project,
    readonly path = ".",
  ) {}

  at(path: string): Folder {
    return new Folder(this.project, joinPath(this.path, path));
  }

  has(file: string): boolean {
    return this.project.isFile(joinPath(this.path, file));
  }

  hasFolder(folder: string): boolean {
    return this.project.isFolder(joinPath(this.path, folder));
  }

  /** The word that starts a script of its own, such as `./gradlew`, if that is there. */
  program(file: string): string | undefined {
    return this.has(file) ? `./${file}` : undefined;
  }

  /** A file's text, or "" if it has none to give. */
  text(file: string): string {
    return textOf(this.project, joinPath(this.path, file));
  }

  /** Empty for a file that is absent or malformed. */
  json(file: string): Record<string, unknown> {
    return readJson(this.project, joinPath(this.path, file));
  }

  /** Empty for a file that is absent or malformed. */
  toml(file: string): Record<string, unknown> {
    return readToml(this.project, joinPath(this.path, file));
  }

  /** The files in and below it that git does not ignore, down to `depth` folders. */
  files(depth = Number.POSITIVE_INFINITY, enter: (folder: Folder) => boolean = () => true): string[] {
    return this.folders(depth, (folder) => !NOT_OURS.test(nameOf(folder.path)) && enter(folder))
      .flatMap((folder) => this.project.list(folder.path).files)
      .map((file) => relativeTo(this.path, file));
  }

  /** Itself and the folders below it that may be packages, the nearest first. */
  packages(depth = 2): Folder[] {
    return this.folders(depth, (folder) => !NOT_A_PACKAGE.test(nameOf(folder.path)));
  }

  /** Itself and the folders above it, the nearest first. */
  upwards(): Folder[] {
    return foldersDownTo(this.path)
      .map((path) => new Folder(this.project, path))
      .toReversed();
  }

  contains(other: Folder): boolean {
    return isWithin(other.path, this.path);
  }

  /** Where a report of this name should go. */
  report(name: string): string {
    // The name goes into a shell command, so it keeps only the plain characters of the folder's.
    const plain = this.path.replace(/[^\w-]/g, (other) => (other === "/" ? "-" : `_${other.charCodeAt(0)}`));
    return relativeTo(this.path, childOf(".aide/local/reports", this.path === "." ? name : `${plain}-${name}`));
  }

  private folders(depth: number, enter: (folder: Folder) => boolean): Folder[] {
    const found: [Folder, number][] = [[this, 0]];
    for (const [{ path }, level] of found) {
      const children = level < depth ? this.project.list(path).folders : [];
      for (const child of children.map((each) => new Folder(this.project, each)))
        if (enter(child)) found.push([child, level + 1]);
    }
    return found.map(([folder]) => folder);
  }
}

/** What `find` gives for each folder that may be a package. One that gives something stands for those below it. */
export function outermost<T extends { folder: Folder }>(
  root: Folder,
  find: (folder: Folder) => T | T[] | undefined,
): T[] {
  const found: T[] = [];
  for (const folder of root.packages()) {
    if (!found.some((outer) => outer.folder.contains(folder))) found.push(...([] as T[]).concat(find(folder) ?? []));
  }
  return found;
}
