// A repository as the installed git reads it.
import { lstatSync } from "node:fs";
import { excludeFiles, type GitSettings, isOn } from "../disk/checkout/git-settings.js";
import { type Repository, readGitFile } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { joinPath, toProjectPath } from "../text/paths.js";
import type { Git } from "./command.js";
import { ambiguousHash, type Checkout, type Entry, type History, LARGEST_BLOB, type Tracked } from "./history.js";
import { bytesOf, quoted, records } from "./names.js";

/** What `ls-files --debug` prints for each path. If a later git words it otherwise, filtered files read as changed. */
const STAMP = /([^\0]*)\0 {2}ctime: (\d+:\d+)\n {2}mtime: (\d+:\d+)\n.*\n.*\n {2}size: (\d+)\t.*\n/g;

export class InstalledGit implements History {
  /** The project's root, as seen from the top of the checkout, where git is run. */
  private readonly prefix: string;

  constructor(
    private readonly project: Project,
    private readonly repository: Repository,
    private readonly settings: GitSettings,
    private readonly git: Git,
  ) {
    this.prefix = toProjectPath(repository.workTree, project.root) ?? ".";
  }

  head(): Promise<string | undefined> {
    return this.project.once("git head", () => this.line(["rev-parse", "--quiet", "--verify", "HEAD"]));
  }

  /** The name goes in as input, where it cannot be read as an option. */
  async resolve(revision: string): Promise<string | undefined> {
    if (!/^[^\0\r\n]{1,1000}$/.test(revision)) return undefined;
    const request = { input: `${revision}^{commit}\n`, none: [128] };
    const answer = (await this.git(["cat-file", "--batch-check=%(objectname)"], request)).toString().trim();
    if (answer.endsWith(" ambiguous")) throw ambiguousHash();
    return /^[0-9a-f]+$/.test(answer) ? answer : undefined;
  }

  mergeBase(a: string, b: string): Promise<string | undefined> {
    return this.line(["merge-base", a, b]);
  }

  async time(commit: string): Promise<number> {
    return Number.parseInt((await this.line(["rev-list", "--timestamp", "-1", commit, "--"])) ?? "0", 10);
  }

  files(commit: string): Promise<ReadonlyMap<string, Entry>> {
    return this.project.once(`git files ${commit}`, async () => {
      const files = new Map<string, Entry>();
      for (const [[mode = "", , oid = ""], path] of await this.table(["ls-tree", "-r", "-z", commit])) {
        files.set(path, { mode, oid });
      }
      return files;
    });
  }

  async blobs(oids: string[], limit: number): Promise<Map<string, Buffer | undefined>> {
    const blobs = new Map<string, Buffer | undefined>();
    if (oids.length === 0) return blobs;
    const sizes = await this.git(["cat-file", "--batch-check"], { input: lines([...new Set(oids)]) });
    const wanted: [oid: string, size: number][] = [];
    for (const [, oid = "", size] of sizes.toString().matchAll(/^(\w+) blob (\d+)$/gm)) {
      blobs.set(oid, undefined);
      if (Number(size) <= limit) wanted.push([oid, Number(size)]);
    }
    const output = await this.git(["cat-file", "--batch"], { input: lines(wanted.map(([oid]) => oid)) });
    let at = 0;
    for (const [oid, size] of wanted) {
      const start = output.indexOf("\n", at) + 1;
      blobs.set(oid, output.subarray(start, start + size));
      at = start + size + 1;
    }
    return blobs;
  }

  blobStarting(digits: string): Promise<Buffer | undefined> {
    return this.git(["cat-file", "blob", digits], { limit: LARGEST_BLOB });
  }

  async recentChanges(head: string, commits: number): Promise<string[]> {
    const input = await this.git(["rev-list", `--max-count=${commits}`, head, "--"]);
    return this.paths(["diff-tree", "--stdin", "-r", "-z", "--name-only", "--no-commit-id", "--no-renames"], input);
  }

  checkout(): Promise<Checkout> {
    return this.project.once("git checkout", async () => {
      // `--exclude-standard` reads the same files, but waits for ever on one that is a pipe.
      const excludes = excludeFiles(this.repository, this.settings).filter((file) => readGitFile(file));
      const rules = ["--exclude-per-directory=.gitignore", ...excludes.map((file) => `--exclude-from=${file}`)];
      const [index, touched, others] = await Promise.all([
        this.table(["ls-files", "-z", "--stage", "-v"]),
        // To look into a submodule, git would run under that one's settings, filters and all.
        this.paths(["diff-files", "-z", "--name-only", "--no-renames", "--ignore-submodules=all"]),
        this.paths(["ls-files", "-z", "--others", ...rules]),
      ]);
      const doubted = new Set(touched);
      const isSparse = isOn(this.settings.values.get("core.sparsecheckout"));
      const tracked = new Map<string, Tracked>();
      for (const [[tag, mode = "", oid = ""], path] of index) {
        // Any tag but H marks a conflict, or a file that git was told not to look at.
        const vouched = tag === "H" && !doubted.has(path);
        tracked.set(path, { mode, oid, vouched, optional: isSparse && tag?.toUpperCase() === "S" });
      }
      return { tracked, untracked: others.map((path) => path.replace(/\/$/, "")) };
    });
  }

  async converted(files: ReadonlyMap<string, Entry>): Promise<string[]> {
    if (files.size === 0) return [];
    const paths = [...files.keys()];
    const fromTop = paths.map((path) => joinPath(this.prefix, path));
    const [hashed, attributes, { tracked }] = await Promise.all([
      this.git(["hash-object", "--stdin-paths"], { input: lines(fromTop.map(quoted)) }),
      this.git(["check-attr", "-z", "--stdin", "filter"], { input: bytesOf(`${fromTop.join("\0")}\0`) }),
      this.checkout(),
    ]);
    const [ids, filters] = [hashed.toString().split("\n"), records(attributes)];
    const same = paths.filter((path, at) => ids[at] === files.get(path)?.oid);
    // No filter is run, so the index has to say what it made of a file.
    const filtered = paths.filter(
      (path, at) =>
        !/^(unspecified|unset)$/.test(filters[at * 3 + 2] ?? "") && tracked.get(path)?.oid === files.get(path)?.oid,
    );
    return [...same, ...(await this.untouched(filtered))];
  }

  /** The files that are as git last saw them, to the nanosecond. Git itself doubts those from its index's own second. */
  private async untouched(paths: string[]): Promise<string[]> {
    if (paths.length === 0) return [];
    const output = await this.project.once("git stamps", () =>
      this.git(["ls-files", "-z", "--debug", "--", this.prefix]),
    );
    const stamps = new Map([...output.toString("latin1").matchAll(STAMP)].map(([, name, ...stamp]) => [name, stamp]));
    const spelled = (time: bigint): string => `${time / 1_000_000_000n}:${time % 1_000_000_000n}`;
    return paths.filter((path) => {
      const [changed, modified, size] = stamps.get(bytesOf(joinPath(this.prefix, path)).toString("latin1")) ?? [];
      const now = lstatSync(bytesOf(this.project.systemPath(path)), { bigint: true, throwIfNoEntry: false });
      if (!now || modified !== spelled(now.mtimeNs) || size !== `${now.size % 2n ** 32n}`) return false;
      // On Windows, git keeps the time of creation there.
      return process.platform === "win32" || changed === spelled(now.ctimeNs);
    });
  }

  private async line(words: string[]): Promise<string | undefined> {
    return (await this.git(words, { none: [1] })).toString().trim() || undefined;
  }

  private async paths(words: string[], input?: Buffer): Promise<string[]> {
    return records(await this.git([...words, "--", this.prefix], { input })).flatMap((path) => this.inProject(path));
  }

  /** Output whose rows are some fields, a tab and a path. */
  private async table(words: string[]): Promise<[fields: string[], path: string][]> {
    return records(await this.git([...words, "--", this.prefix])).flatMap((row) => {
      const tab = row.indexOf("\t");
      return this.inProject(row.slice(tab + 1)).map((path): [string[], string] => [row.slice(0, tab).split(" "), path]);
    });
  }

  /** By depth, since git may spell the root's own name in another case or Unicode form. */
  private inProject(fromTop: string): string[] {
    const path = this.prefix === "." ? fromTop : fromTop.split("/").slice(this.prefix.split("/").length).join("/");
    // Only a forged index or tree has such a path, which would lead out of the root.
    return path === "" || /(^|\/)\.\.(\/|$)/.test(path) ? [] : [path];
  }
}

function lines(items: string[]): string {
  return items.map((item) => `${item}\n`).join("");
}
