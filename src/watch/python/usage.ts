import { basename } from "node:path";
import { isTestFile } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { childOf, foldersDownTo, nameOf, parentOf, toProjectPath } from "../../text/paths.js";
import { mayReachProject, programName } from "../programs.js";
import { addFolderOf, nothingSeen, type Seen } from "../watcher.js";
import { type Original, type OwnPackages, originalOf } from "./copies.js";
import type { PythonProcess, Use } from "./log.js";

const NATIVE = /\.(?:so|pyd|dylib|dll)$/;
const PYTHON = /^(?:python|pypy|py$)/;

/** Works out from the logs of one command what each test file used. */
export class Usage {
  private readonly originals = new Map<string, Original | undefined>();
  private readonly claimed = new Set<PythonProcess>();

  constructor(
    private readonly project: Project,
    private readonly own: OwnPackages,
    private readonly processes: readonly PythonProcess[],
  ) {
    for (const use of processes.flatMap((process) => [...process.byOwner.values()].flat())) {
      if (use.kind === "started") for (const child of this.childrenOf(use)) this.claimed.add(child);
    }
  }

  /** Nothing, if no probe saw the file run. */
  ofTestFile(file: string): Seen | undefined {
    const path = this.project.systemPath(file);
    const hosts = this.processes.filter((process) => process.ranUntil.has(`test:${path}`));
    if (hosts.length === 0) return undefined;
    const seen = nothingSeen();
    seen[file.endsWith(".py") ? "loaded" : "read"].add(file);
    const owners = [`test:${path}`, `code:${path}`, "shared", "kept:"];
    for (const folder of foldersDownTo(parentOf(file))) {
      for (const name of ["conftest.py", "__init__.py"]) {
        const setUp = childOf(folder, name);
        const owner = `code:${this.project.systemPath(setUp)}`;
        const loaded = hosts.some((host) => host.loaded.has(this.project.systemPath(setUp)));
        seen[loaded ? "loaded" : "probed"].add(setUp);
        if (loaded) owners.push(owner, owner.replace("code:", "kept:"));
      }
    }
    for (const host of hosts) {
      this.follow(seen, host, owners, host.ranUntil.get(`test:${path}`));
      // Under xdist, the first process runs hooks of its own.
      const controller = this.processes.find(({ pid }) => pid === host.parent);
      const isPytest = controller?.byOwner.get("runner")?.some(({ kind }) => kind === "pytest");
      if (controller && isPytest) this.follow(seen, controller, ["shared"]);
    }
    return tidy(seen);
  }

  /** The files that were written, each with what its writer had used. */
  made(): Map<string, Seen> {
    const made = new Map<string, Seen>();
    for (const process of this.processes) {
      for (const [owner, uses] of process.byOwner) {
        const files = uses
          .flatMap(({ kind, values }) => (kind === "made" && toProjectPath(this.project.root, values[0] ?? "")) || [])
          .filter((file) => this.project.isFile(file));
        const runsTests = process.ranUntil.size > 0;
        if (files.length === 0 || owner.startsWith("kept:") || (runsTests && owner === "runner")) continue;
        const seen = nothingSeen();
        if (runsTests) this.follow(seen, process, [owner, owner.replace(/^test:/, "code:"), "shared"]);
        else this.addProcess(seen, process, new Set());
        const [, writer] = /^(?:test|code):(.*)/s.exec(owner) ?? [];
        if (writer) this.addFile(seen, "loaded", writer);
        // A fixture's code is in a conftest or a test file, and the log does not say in which.
        if (owner.startsWith("fixture:")) for (const path of process.loaded) this.addFile(seen, "loaded", path);
        for (const file of files) made.set(file, tidy(seen));
      }
    }
    return made;
  }

  /** Adds what these owners used, and what the modules and fixtures among that used in turn. */
  private follow(seen: Seen, process: PythonProcess, first: readonly string[], until = Infinity): void {
    const owners = new Set(first);
    const visited = new Set([process]);
    for (const owner of owners) {
      for (const use of process.byOwner.get(owner) ?? []) {
        const [value = ""] = use.values;
        if (owner.startsWith("kept:") && use.at > until) break;
        if ((owner === "shared" || owner === "kept:") && use.kind === "loaded" && this.isCollected(process, value))
          continue;
        if (use.kind === "uses") owners.add(value).add(value.replace(/^test:/, "code:"));
        if (use.kind === "uses" && value.startsWith("test:")) this.addFile(seen, "loaded", value.slice(5));
        if (use.kind === "loaded" || use.kind === "hooks") owners.add(`code:${value}`).add(`kept:${value}`);
        this.add(seen, use, visited);
      }
    }
    // multiprocessing starts its workers unannounced, and any test may use them.
    for (const child of this.processes) {
      if (child.parent === process.pid && !this.claimed.has(child) && child.ranUntil.size === 0) {
        this.addProcess(seen, child, visited);
      }
    }
  }

  /** Whether the runner loaded this only for the tests in it, or beside it. */
  private isCollected(process: PythonProcess, path: string): boolean {
    const file = toProjectPath(this.project.root, path) ?? "";
    return (
      nameOf(file) === "conftest.py" ||
      process.ranUntil.has(`test:${path}`) ||
      (file.includes("test_") && isTestFile(file))
    );
  }

  private addProcess(seen: Seen, process: PythonProcess, visited: Set<PythonProcess>): void {
    if (visited.has(process)) return;
    visited.add(process);
    for (const uses of process.byOwner.values()) for (const use of uses) this.add(seen, use, visited, true);
    for (const child of this.processes) if (child.parent === process.pid) this.addProcess(seen, child, visited);
  }

  private add(seen: Seen, use: Use, visited: Set<PythonProcess>, isChild = false): void {
    const { kind } = use;
    const [value = "", folder = "", ...words] = use.values;
    if (kind === "loaded" || kind === "read" || kind === "listed" || kind === "probed") this.addFile(seen, kind, value);
    else if (kind === "made") addFolderOf(this.project, seen, toProjectPath(this.project.root, value) ?? ".");
    else if (kind === "hooks" || kind === "native") this.addFile(seen, "loaded", value);
    else if (kind === "unseen") seen.blind ??= `it uses ${value}, whose native code opens files unseen`;
    else if (kind === "fault") seen.blind ??= `the probe met an error (${value})`;
    else if (kind === "started") {
      const children = this.childrenOf(use);
      for (const child of children) this.addProcess(seen, child, visited);
      const command = plainCommand(words);
      const name = programName(command[0] ?? "");
      const watched = children.some(({ script }) => PYTHON.test(name) || basename(script) === name);
      if (watched || !mayReachProject(this.project.root, folder, command)) return;
      const who = use.owner === "shared" && !isChild ? "a plugin or other set-up of its runner" : "it";
      seen.blind ??= `${who} starts ${name}${PYTHON.test(name) ? " without the probe" : ", which cannot be watched"}`;
    }
  }

  /** A shell, and the launcher in a virtual environment on Windows, may stand between the two. */
  private childrenOf({ values: [pid] }: Use): PythonProcess[] {
    const same = this.processes.filter((process) => process.pid === pid);
    return same.length > 0 ? same : this.processes.filter((process) => process.parent === pid);
  }

  private addFile(seen: Seen, kind: "loaded" | "read" | "listed" | "probed", path: string): void {
    if (!this.originals.has(path)) this.originals.set(path, originalOf(this.project, this.own, path));
    const original = this.originals.get(path);
    const file = original ? original.source : toProjectPath(this.project.root, path);
    if (!file) return;
    seen.doubt ??= original?.doubt;
    if (kind === "loaded" && NATIVE.test(file)) {
      seen.blind ??= `it loads ${file}, which is native code`;
      seen.doubt ??= this.staleExtension(file);
    }
    const fits = kind === "listed" ? this.project.isFolder(file) : this.project.isFile(file);
    if (!fits && !this.project.leadsOutside(file)) seen.probed.add(file);
    else seen[kind === "loaded" && !file.endsWith(".py") ? "read" : kind].add(file);
  }

  private staleExtension(file: string): string | undefined {
    const stem = childOf(parentOf(file), nameOf(file).split(".")[0] ?? "");
    const built = this.project.stat(file)?.modified ?? Infinity;
    const source = [".pyx", ".c", ".cc", ".cpp", ".py"]
      .map((extension) => stem + extension)
      .find((path) => (this.project.stat(path)?.modified ?? 0) > built);
    return source && `${file} is older than ${source}. Build it again before the tests run.`;
  }
}

/** The words of a shell's command, if that is one program with plain arguments. */
function plainCommand(words: string[]): string[] {
  const [shell, flag, line = ""] = words;
  if (shell !== "sh" || flag !== "-c" || /[|&;<>()$`*?[\\\n]/.test(line.replace(/'[^']*'|"[^"$`\\]*"/g, "")))
    return words;
  return [...line.matchAll(/(?:'[^']*'|"[^"]*"|\S)+/g)].map(([word]) => word.replace(/["']/g, ""));
}

function tidy(seen: Seen): Seen {
  for (const path of [...seen.loaded, ...seen.read, ...seen.listed]) seen.probed.delete(path);
  return seen;
}
