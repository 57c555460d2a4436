import { delimiter, join } from "node:path";
import { listPackageFiles, packageFile, readPackageFile } from "../disk/installation.js";
import { Project } from "../disk/project.js";
import { removeStaleBytecode } from "./python/bytecode.js";
import { doubtWithoutProbe, ownPackages } from "./python/copies.js";
import { readProcesses } from "./python/log.js";
import { Usage } from "./python/usage.js";
import { nothingSeen, type Seen, type Watcher } from "./watcher.js";

/** pytest and unittest, through a `sitecustomize` that every Python below the command loads. */
export const pythonWatcher: Watcher = {
  async start(project, run): Promise<Record<string, string>> {
    const files = await project.walk();
    const sources = files.filter((file) => file.endsWith(".py"));
    if (sources.length === 0) return {};
    await removeStaleBytecode(project, run, sources);
    if (!run.watching) return {};

    // Python writes bytecode beside what it imports, so it gets a copy of the probe.
    const logs = new Project(run.logs);
    for (const file of listPackageFiles("probes/python").filter((name) => name.endsWith(".py"))) {
      await logs.write(`python/${file}`, readPackageFile(`probes/python/${file}`));
    }
    await logs.write("python/settings", [project.root, ...ownPackages(project, files).keys()].join("\0"));
    logs.makeFolder("python/logs");
    return { PYTHONPATH: [logs.systemPath("python"), run.env.PYTHONPATH].filter(Boolean).join(delimiter) };
  },

  async finish(project, run, testFiles) {
    project.refresh();
    const processes = readProcesses(new Project(join(run.logs, "python")));
    const byFile = new Map<string, Seen>();
    if (processes.length === 0 && !testFiles.some((file) => file.endsWith(".py"))) return { byFile, made: new Map() };

    const own = ownPackages(project, await project.walk());
    const usage = new Usage(project, own, processes);
    for (const file of testFiles) {
      const seen = usage.ofTestFile(file);
      const doubt = !seen && file.endsWith(".py") && (await doubtWithoutProbe(project, run, own, file));
      if (seen) byFile.set(file, seen);
      else if (doubt) byFile.set(file, { ...nothingSeen(), blind: "it was not watched", doubt });
    }
    return { byFile, made: usage.made() };
  },

  isolate: async ({ original, copy, env }) => ({
    INTENTREE_ORIGINAL: original,
    INTENTREE_COPY: copy,
    PYTHONPATH: [packageFile("probes/copy"), env.PYTHONPATH].filter(Boolean).join(delimiter),
    // Python takes bytecode for current if its source has the same size and was written in the same second.
    PYTHONDONTWRITEBYTECODE: "1",
    // uv would bring the linked environment into line with the copy, and so change the original's.
    UV_NO_SYNC: "1",
  }),
};
