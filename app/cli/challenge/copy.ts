// One scratch copy of the project, which is put back as it was after every run.
import {
  constants,
  copyFileSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import { findRepository, readGitFile } from "../../../src/disk/checkout/repository.js";
import { Project } from "../../../src/disk/project.js";
import { Failure, systemCode } from "../../../src/text/failure.js";
import { type Contents, type Item, isFolder } from "./contents.js";

export class Copy {
  readonly root: string;
  /** The stamp of each of the project's own files, as it was copied. By its system path in the original. */
  private readonly stamps = new Map<string, string>();
  private known = new Set<string>();
  private knownFolders = new Set<string>();

  private constructor(
    private readonly original: Project,
    private readonly top: string,
    private readonly home: string,
  ) {
    this.root = this.placeOf(original.root);
  }

  static async make(original: Project, { top, items }: Contents, home: string): Promise<Copy> {
    const copy = new Copy(original, top, home);
    try {
      for (const [at, item] of items.entries()) {
        copy.add(item);
        await original.tick("Copying the project", at, items.length);
      }
      copy.addRepository();
    } catch (error) {
      if (error instanceof Failure) throw error;
      const message = `The scratch copy could not be made in ${home} (${systemCode(error)}).`;
      throw new Failure("write_failed", message, "Free some space there, or name another folder in TMPDIR.");
    }
    copy.known = new Set(await copy.view().walk());
    copy.knownFolders = new Set(foldersOf(copy.view()));
    return copy;
  }

  /** A fresh look at the copy. */
  view(): Project {
    return new Project(this.root, { signal: this.original.control.signal });
  }

  /** Undoes a fault, and whatever the faulty code did to the project's files. What git ignores stays, as a build has to. */
  async restore(): Promise<void> {
    const view = this.view();
    for (const path of await view.walk()) if (!this.known.has(path)) rmSync(view.systemPath(path), { force: true });
    for (const folder of foldersOf(view))
      if (!this.knownFolders.has(folder)) rmSync(view.systemPath(folder), { recursive: true, force: true });
    for (const [path, stamp] of this.stamps) {
      if (stampOf(this.placeOf(path)) === stamp) continue;
      rmSync(this.placeOf(path), { recursive: true, force: true });
      mkdirSync(dirname(this.placeOf(path)), { recursive: true });
      this.add({ kind: "file", path, built: false });
    }
  }

  /** Writes one of its files. `restore` brings it back, even if git ignores it. */
  write(path: string, bytes: Buffer): void {
    const real = this.original.systemPath(this.original.linkedTo(path) ?? path);
    this.stamps.set(real, "");
    writeFileSync(this.placeOf(real), bytes);
  }

  private placeOf(path: string): string {
    return join(this.home, relative(this.top, path));
  }

  private add(item: Item): void {
    const place = this.placeOf(item.path);
    if (item.kind === "folder") {
      mkdirSync(place, { recursive: true });
    } else if (item.kind === "link") {
      symlinkSync(
        item.inside ? this.placeOf(item.target) : item.target,
        place,
        isFolder(item.target) ? "junction" : "file",
      );
    } else if (copied(item.path, place)) {
      // A build keeps its age and its sources do not, so it is made again here, with this copy's paths in it.
      const times = item.built && statSync(item.path);
      if (times) utimesSync(place, times.atime, times.mtime);
      else this.stamps.set(item.path, stampOf(place));
    }
  }

  /** Builds ask git for a version. This repository borrows the original's objects, and knows no remote. */
  private addRepository(): void {
    const { workTree, gitDir, commonDir } = findRepository(this.original.root) ?? {};
    if (!workTree || !gitDir || !commonDir) return;
    const own = join(this.placeOf(workTree), ".git");
    mkdirSync(join(own, "objects/info"), { recursive: true });
    writeFileSync(join(own, "objects/info/alternates"), `${join(commonDir, "objects")}\n`);
    const shared = ["refs", "packed-refs", "reftable", "shallow", "info/exclude"].map((name) => [commonDir, name]);
    for (const [from = "", name = ""] of [...shared, [gitDir, "HEAD"], [gitDir, "index"]]) {
      if (existsSync(join(from, name)))
        cpSync(join(from, name), join(own, name), { recursive: true, dereference: true });
    }
    const sections = (readGitFile(commonDir, "config") ?? "").split(/^(?=\s*\[)/m);
    const kept = sections.filter((section) => /^\s*\[(core|extensions|user)\]/i.test(section)).join("");
    writeFileSync(
      join(own, "config"),
      kept.replace(/^\s*(worktree|bare|fsmonitor|hookspath|partialclone)\s*=.*$/gim, ""),
    );
  }
}

/** Those that git does not ignore, empty ones too. */
function foldersOf(project: Project): string[] {
  const folders = ["."];
  for (const folder of folders) {
    for (const child of project.contents(folder)?.folders ?? []) if (!project.isIgnored(child)) folders.push(child);
  }
  return folders;
}

/** False for a file that has gone since it was listed, or that the tests could not read either. */
function copied(from: string, to: string): boolean {
  try {
    copyFileSync(from, to, constants.COPYFILE_FICLONE);
    return true;
  } catch (error) {
    if (["ENOENT", "EACCES"].includes(systemCode(error) ?? "") && existsSync(dirname(to))) return false;
    throw error;
  }
}

function stampOf(path: string): string {
  const stat = lstatSync(path, { throwIfNoEntry: false });
  return stat ? [stat.size, stat.mtimeMs, stat.ctimeMs, stat.ino].join() : "gone";
}
