// Another repository, read and written through a bare one in a temporary folder. Git checks nothing out, so no link,
// filter or odd name of the remote's ever reaches the disk. Only the CLI comes here: it opens connections.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, truncateSync, writeFileSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { ErrorCode } from "../../schemas/errors.js";
import { gitProgram } from "../disk/checkout/git-program.js";
import { gitSettings } from "../disk/checkout/git-settings.js";
import { findRepository } from "../disk/checkout/repository.js";
import { realLocation } from "../disk/links.js";
import { MEGABYTE } from "../disk/reader.js";
import { removePatiently } from "../disk/write/patience.js";
import { Failure } from "../text/failure.js";
import { foldersDownTo } from "../text/paths.js";
import { count, excerpt } from "../text/phrases.js";
import { type SplitUrl, splitCredentials } from "./url.js";

const PATIENCE_MINUTES = 10;
const MAX_FILES = 50_000;
const MAX_BYTES = 256 * MEGABYTE;
/** In a git hook these name the project's own repository. */
const OF_A_CHECKOUT =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_\w+|NAMESPACE|PREFIX|SHALLOW_FILE|QUARANTINE_PATH)$/i;
const ODD_NAME = /^\.{0,2}$|^\.git$|[\\:\p{Cc}\ufffd]|^.{256}/iu;

interface Entry {
  mode: string;
  oid: string;
  size: number;
  path: string;
}

export interface Refs {
  /** The branch that HEAD names. */
  head?: string;
  branches: Map<string, string>;
  tags: Set<string>;
}

export class RemoteRepository {
  private readonly scratch = realLocation(mkdtempSync(join(tmpdir(), "intentree-remote-")));
  private readonly split: SplitUrl;
  private readonly fetched = new Map<string, string>();
  private hasAll = false;

  private constructor(
    private readonly program: string,
    private readonly root: string,
    private readonly url: string,
    private readonly code: ErrorCode,
  ) {
    this.split = splitCredentials(url);
  }

  /** `root` is the project's. A git that fails gives a failure with `code`. */
  static at(root: string, url: string, code: ErrorCode): RemoteRepository {
    const program = gitProgram(findRepository(root) ?? { workTree: root, gitDir: root, commonDir: root });
    if (!program) throw new Failure("no_git", "git is not installed.", "Install git, or name a folder as the remote.");
    return new RemoteRepository(program, root, url, code);
  }

  close(): void {
    removePatiently(this.scratch, { recursive: true });
  }

  /** Call this first. */
  async refs(): Promise<Refs> {
    const listing = await this.text(["ls-remote", "--symref", "--", this.url, "HEAD", "refs/heads/*", "refs/tags/*"]);
    const named = (kind: string): RegExpExecArray[] => [
      ...listing.matchAll(new RegExp(`^(\\w+)\\trefs/${kind}/([^\\n^]+)$`, "gm")),
    ];
    const branches = new Map(named("heads").map(([, oid = "", name = ""]) => [name, oid]));
    const format = /^\w{64}\t/m.test(listing) ? ["--object-format=sha256"] : [];
    let head = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(listing)?.[1];
    // Only a clone learns the branch that an empty repository waits for, and a clone writes the URL down.
    if (listing === "" && this.split.bare === this.url) {
      await this.git(["clone", "--quiet", "--bare", "--template=", "--", this.url, "git"]);
      head = (await this.inside(["symbolic-ref", "--short", "HEAD"])).trim();
    } else await this.git(["init", "--quiet", "--bare", "--template=", ...format, "git"]);
    return { head, branches, tags: new Set(named("tags").map(([, , name = ""]) => name)) };
  }

  /** The commit of a full ref that the remote has listed. */
  async fetchRef(ref: string): Promise<string> {
    const known = this.fetched.get(ref);
    if (known) return known;
    const words = ["--no-tags", "--", this.url, `+${ref}:refs/wanted`];
    // A server of plain files cannot cut the history short.
    await this.inside(["fetch", "--quiet", "--depth=1", ...words]).catch(() =>
      this.inside(["fetch", "--quiet", ...words]),
    );
    const commit = (await this.inside(["rev-parse", "--verify", "refs/wanted^{commit}"])).trim();
    this.fetched.set(ref, commit);
    return commit;
  }

  /** The full id of a commit, if the remote still has it. */
  async fetchCommit(id: string): Promise<string | undefined> {
    if (!/^[0-9a-f]{4,64}$/i.test(id)) return undefined;
    const found = async (): Promise<string | undefined> =>
      (await this.inside(["rev-parse", "--quiet", "--verify", `${id}^{commit}`]).catch(() => "")).trim() || undefined;
    const fetch = (...words: string[]): Promise<string> => this.inside(["fetch", "--quiet", "--no-tags", ...words]);
    if (!(await found()) && id.length >= 40) await fetch("--depth=1", "--", this.url, id).catch(() => {});
    if (!(await found()) && !this.hasAll) {
      const isShallow = (await this.inside(["rev-parse", "--is-shallow-repository"])).trim() === "true";
      const all = ["+refs/heads/*:refs/all/heads/*", "+refs/tags/*:refs/all/tags/*"];
      await fetch(...(isShallow ? ["--unshallow"] : []), "--", this.url, ...all);
      this.hasAll = true;
    }
    return found();
  }

  /**
   * Writes the files that `pick` names to a new folder, and returns that. An empty folder stands for a link, and a file
   * over its limit is written hollow, so that a reader refuses both as it would in any folder.
   */
  async unpack(
    commit: string | undefined,
    pick: (paths: string[]) => string[],
    limitOf: (path: string) => number,
  ): Promise<string> {
    const name = /([\w-][\w.-]{0,99}?)(?:[\\/]?\.git)?[\\/]*$/.exec(this.split.bare)?.[1] ?? "remote";
    const folder = join(mkdtempSync(join(this.scratch, "tree-")), name);
    mkdirSync(folder);
    const entries = (await this.entries(commit)).filter(
      ({ path }) => !path.split("/").some((part) => ODD_NAME.test(part)),
    );
    const picked = new Set(pick(entries.map(({ path }) => path)));
    const wanted = entries.filter(({ path }) => picked.has(path));
    const sizeOf = ({ size, path }: Entry): number => Math.min(size, limitOf(path) + 1);
    if (wanted.length > MAX_FILES || wanted.reduce((sum, entry) => sum + sizeOf(entry), 0) > MAX_BYTES) {
      const message = `${this.split.bare} holds over ${count(MAX_FILES, "file")} or ${MAX_BYTES / MEGABYTE} MB of packs and guides.`;
      throw new Failure(this.code, message, "Clone it, and name the folder that you need as the remote.");
    }
    const small = wanted.filter((entry) => isRegular(entry) && entry.size <= limitOf(entry.path));
    const batch = await this.git(["--git-dir=git", "cat-file", "--batch"], small.map(({ oid }) => `${oid}\n`).join(""));
    const contents = new Map<Entry, Buffer>();
    let end = 0;
    for (const entry of small) {
      const start = batch.indexOf("\n", end) + 1;
      contents.set(entry, batch.subarray(start, start + entry.size));
      end = start + entry.size + 1;
    }
    for (const entry of wanted) {
      const target = join(folder, entry.path);
      try {
        mkdirSync(isRegular(entry) ? dirname(target) : target, { recursive: true });
        if (isRegular(entry)) writeFileSync(target, contents.get(entry) ?? "", { flag: "wx" });
        if (isRegular(entry) && !contents.has(entry)) truncateSync(target, sizeOf(entry));
      } catch (error) {
        const message = `${excerpt(entry.path, 200)} of ${this.split.bare} cannot be unpacked (${(error as NodeJS.ErrnoException).code}).`;
        throw new Failure(this.code, message, "Two of its names may clash, or the temporary folder may be full.");
      }
    }
    return folder;
  }

  /** Commits files on top of `parent`, and pushes that with no force. A file with no content is removed. */
  async push(
    parent: string | undefined,
    branch: string,
    files: Map<string, Buffer | undefined>,
    message: string,
  ): Promise<string> {
    const ref = `refs/heads/${branch}`;
    await this.inside(["check-ref-format", ref]).catch(() => {
      throw new Failure(
        "validation_error",
        `${excerpt(branch, 100)} cannot be a branch's name.`,
        "Choose a plain name.",
      );
    });
    const present = new Map((await this.entries(parent)).map((entry) => [entry.path, entry]));
    const lines: string[] = [];
    for (const [path, bytes] of files) {
      const inTheWay = foldersDownTo(path).find((each) => each !== path && present.has(each));
      if (inTheWay) throw new Failure(this.code, `${inTheWay} is no folder in the remote.`, "Remove it there.");
      const oid = bytes && (await this.inside(["hash-object", "-w", "--stdin"], bytes)).trim();
      lines.push(
        oid ? `${present.get(path)?.mode ?? "100644"} ${oid}\t${path}\0` : `0 ${present.get(path)?.oid}\t${path}\0`,
      );
    }
    await this.inside(["read-tree", parent ?? "--empty"]);
    await this.inside(["update-index", "-z", "--index-info"], lines.join(""));
    const tree = (await this.inside(["write-tree"])).trim();
    const words = [...this.identity(), "commit-tree", tree, ...(parent ? ["-p", parent] : [])];
    const commit = (await this.inside(words, message)).trim();
    await this.inside(["push", "--quiet", "--", this.url, `${commit}:${ref}`]).catch((error: Failure) => {
      if (!/fetch first|non-fast-forward|cannot lock ref|failed to update ref/.test(error.message)) throw error;
      throw new Failure("hub_conflict", `${branch} of ${this.split.bare} moved meanwhile.`, "Push again.");
    });
    return commit;
  }

  /** The author that a commit in the project would have. Git's own variables still win. */
  private identity(): string[] {
    const repository = findRepository(this.root);
    const { values } = gitSettings(
      repository ?? { workTree: this.scratch, gitDir: this.scratch, commonDir: this.scratch },
    );
    const fallback = { "user.name": "intentree", "user.email": process.env.EMAIL ?? "intentree@localhost" };
    return Object.entries(fallback).flatMap(([key, value]) => ["-c", `${key}=${values.get(key) ?? value}`]);
  }

  private async entries(commit: string | undefined): Promise<Entry[]> {
    const listing = commit ? await this.inside(["ls-tree", "-r", "-l", "-z", commit]) : "";
    return [...listing.matchAll(/(\d+) \w+ (\w+) +(\S+)\t([^\0]*)\0/g)].map(
      ([, mode = "", oid = "", size, path = ""]) => ({
        mode,
        oid,
        size: Number(size) || 0,
        path,
      }),
    );
  }

  private inside(words: string[], input?: string | Buffer): Promise<string> {
    return this.text(["--git-dir=git", ...words], input);
  }

  private async text(words: string[], input?: string | Buffer): Promise<string> {
    return (await this.git(words, input)).toString();
  }

  private git(words: string[], input?: string | Buffer): Promise<Buffer> {
    const settings = [`core.hooksPath=${devNull}`, "gc.auto=0", "maintenance.auto=false", "init.defaultBranch=main"];
    // A helper such as `store` would save the password that the URL holds.
    if (this.split.hasPassword) settings.push("credential.helper=");
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_A_CHECKOUT.test(name))),
      // The URL may come from a committed file, and `ext::` and its like name a program to run.
      GIT_ALLOW_PROTOCOL: process.env.GIT_ALLOW_PROTOCOL ?? "file:git:http:https:ssh",
      GIT_CEILING_DIRECTORIES: dirname(this.scratch),
      ...(!process.stdin.isTTY && { GIT_TERMINAL_PROMPT: "0" }),
      LC_ALL: "C",
    };
    const limits = { timeout: PATIENCE_MINUTES * 60_000, maxBuffer: 2 * MAX_BYTES };
    const options = { ...limits, cwd: this.scratch, env, encoding: "buffer", windowsHide: true } as const;
    return new Promise((resolve, reject) => {
      const all = [...settings.flatMap((setting) => ["-c", setting]), ...words];
      const child = execFile(this.program, all, options, (error, stdout, stderr) => {
        if (!error) return resolve(stdout);
        // The error's own message repeats the command, and so the URL.
        const said = error.killed ? `It was stopped after ${PATIENCE_MINUTES} minutes.` : stderr.toString();
        const cause = excerpt(this.split.scrub(said).replace(/^hint:.*/gm, ""), 500) || `It ended with ${error.code}.`;
        const hint = "Check the URL, the network, and your access to the repository.";
        reject(new Failure(this.code, `git failed on ${this.split.bare}: ${cause}`, hint));
      });
      child.stdin?.on("error", () => {}).end(input);
    });
  }
}

function isRegular({ mode }: Entry): boolean {
  return mode.startsWith("100");
}
