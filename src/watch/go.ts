import { delimiter, join } from "node:path";
import { readPackageFile } from "../disk/installation.js";
import { Project } from "../disk/project.js";
import { parentOf, toProjectPath } from "../text/paths.js";
import { blindSpot, type OwnPackage, startsPrograms } from "./go/blind-spots.js";
import { hashOfCFiles } from "./go/c-files.js";
import { type GoFile, goFile } from "./go/file-facts.js";
import { addFileLog } from "./go/file-log.js";
import { addEmbedded, addModule, addPackage, type Linked, listPackages, moduleOf, sourcesOf } from "./go/packages.js";
import { query } from "./query.js";
import { addSeen, nothingSeen, type Seen, type Watcher } from "./watcher.js";

const WRAPPER = "intentree-go-exec";

/** One run of a package's test binary. */
interface Binary {
  folder: string;
  /** The import paths of all that was linked into it. */
  names: string[];
  log: Buffer;
  startedAt: number;
}

/** `go test`. The test files of a package make one binary, so they share what it used. */
export const goWatcher: Watcher = {
  async start(project, run) {
    const files = await project.walk();
    if (!files.some((file) => file.endsWith("_test.go"))) return {};
    // A variable hides the value that `go env -w` stored, so the go command is asked for what holds now.
    const names = ["GOFLAGS", "CGO_CPPFLAGS", "GOOS", "GOHOSTOS", "GOARCH", "GOHOSTARCH"];
    const answer = await query(run, project.systemPath(run.cwd), "go", ["env", "-json", ...names]);
    const go: Record<string, string | undefined> = answer ? JSON.parse(answer) : run.env;
    const added: Record<string, string> = {};

    // Go's test cache knows nothing of what a child process or an init function read.
    const flags = [go.GOFLAGS, /(?:^|\s)--?count=/.test(go.GOFLAGS ?? "") ? "" : "-count=1"];
    const cFiles = hashOfCFiles(project, files);
    if (cFiles) added.CGO_CPPFLAGS = `${go.CGO_CPPFLAGS ?? ""} -DINTENTREE_C_FILES_${cFiles}`.trim();

    const native = go.GOOS === go.GOHOSTOS && go.GOARCH === go.GOHOSTARCH && process.platform !== "win32";
    if (run.watching && answer && native && !/(?:^|\s)--?exec=/.test(go.GOFLAGS ?? "")) {
      const logs = new Project(run.logs);
      await logs.write(`go/${WRAPPER}`, readPackageFile(`probes/go/${WRAPPER}`), { mode: 0o755 });
      logs.makeFolder("go/logs");
      // GOFLAGS is split at spaces, and older versions know no quotes.
      const plain = !/[\s"']/.test(logs.root);
      flags.push(`-exec=${plain ? logs.systemPath(`go/${WRAPPER}`) : WRAPPER}`);
      if (!plain) added.PATH = [run.env.PATH, logs.systemPath("go")].join(delimiter);
    }
    return { ...added, GOFLAGS: flags.filter(Boolean).join(" ") };
  },

  async finish(project, run, testFiles) {
    project.refresh();
    const goTests = testFiles.filter((file) => file.endsWith("_test.go"));
    const folders = new Set(goTests.map(parentOf));
    const binaries = readBinaries(project, new Project(join(run.logs, "go"))).filter(({ folder }) =>
      folders.has(folder),
    );
    const byFolder = new Map<string, Seen>();
    for (const module of new Set(binaries.map(({ folder }) => moduleOf(project, folder)))) {
      const inModule = binaries.filter(({ folder }) => moduleOf(project, folder) === module);
      const packages = await listPackages(project, run, module, [...new Set(inModule.flatMap(({ names }) => names))]);
      for (const binary of inModule) {
        const seen = await seenBy(project, binary, packages);
        byFolder.set(binary.folder, addSeen(seen, byFolder.get(binary.folder) ?? nothingSeen()));
      }
    }
    const byFile = new Map<string, Seen>();
    for (const file of goTests) {
      const seen = byFolder.get(parentOf(file));
      if (seen) byFile.set(file, addSeen(nothingSeen(), seen));
    }
    return { byFile, made: new Map() };
  },

  async isolate(run): Promise<Record<string, string>> {
    if (!run.testFiles.some((file) => file.endsWith("_test.go"))) return {};
    // As in `start`, the cache is kept out and what `go env -w` stored is kept.
    const flags = run.env.GOFLAGS ?? (await query(run, run.apart, "go", ["env", "GOFLAGS"])) ?? "";
    return { GOFLAGS: `${flags.trim()} -count=1`.trim() };
  },
};

function readBinaries(project: Project, probe: Project): Binary[] {
  const bytes = (path: string): Buffer => (probe.isFile(path) ? probe.readBytes(path, Infinity) : Buffer.alloc(0));
  return probe.listAll("logs").files.flatMap((file) => {
    const folder = file.endsWith(".folder") && toProjectPath(project.root, bytes(file).toString().slice(0, -1));
    if (!folder) return [];
    const stem = file.slice(0, -".folder".length);
    const linked = [
      ...bytes(`${stem}.linked`)
        .toString()
        .matchAll(/^packagefile ([^=]+)=/gm),
    ].map(([, name = ""]) => name);
    // The first is the binary's generated main package, which is named after the package under test.
    const tested = linked[0]?.replace(/\.test$/, "");
    const names = tested ? [tested, ...linked.slice(1).filter((name) => name !== `${tested}_test`)] : [];
    return { folder, names, log: bytes(`${stem}.files`), startedAt: probe.stat(file)?.changed ?? Infinity };
  });
}

async function seenBy(project: Project, binary: Binary, packages: Map<string, Linked>): Promise<Seen> {
  const seen = nothingSeen();
  const linked = new Map<string, Linked>();
  for (const name of binary.names) {
    const found = packages.get(name);
    if (found?.Dir) linked.set(name, found);
    // These two are the go command's own: what it makes of files named one by one, and for coverage.
    else if (!/^command-line-arguments$|\/_?testmain$/.test(name)) seen.blind ??= `\`go list\` does not find ${name}`;
  }
  if (binary.names.length === 0) seen.blind = "the go command did not say which packages it linked";

  const own: OwnPackage[] = [];
  const paths = new Map([[binary.folder, binary.names[0] ?? ""]]);
  for (const { folder, ImportPath, Standard } of linked.values())
    if (folder && !Standard) paths.set(folder, ImportPath);
  for (const [folder, path] of paths) {
    const withTests = folder === binary.folder;
    addPackage(project, seen, folder, withTests);
    const files = new Map<string, GoFile>();
    for (const name of sourcesOf(project, folder, withTests)) {
      const file = await goFile(project, name);
      if (!file) seen.blind ??= `${name} cannot be parsed`;
      else if (!file.ignored) files.set(name, file);
      for (const pattern of file?.embeds ?? []) addEmbedded(project, seen, folder, pattern);
    }
    if (!/(?:^|\/)vendor\//.test(folder)) own.push({ path, files });
  }
  if ([...linked.values()].some(startsPrograms)) await addModule(project, seen, moduleOf(project, binary.folder));
  addFileLog(project, seen, binary.log, binary.folder, binary.startedAt);
  seen.blind ??= blindSpot(project, own, linked);
  return seen;
}
