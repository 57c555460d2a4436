// Watches Vitest, Jest, node --test and Mocha through probes/node.cjs. See docs/watching-node.md.
import { join } from "node:path";
import { packageFile } from "../disk/installation.js";
import { realLocation } from "../disk/links.js";
import { Project } from "../disk/project.js";
import { shortHash } from "../text/hash.js";
import { nameOf } from "../text/paths.js";
import { readThreads } from "./node/logs.js";
import { observe } from "./node/observe.js";
import type { Watcher } from "./watcher.js";

const FOLDER = "node";
const PERMISSIONS = /--(experimental-)?permission\b/;

export const nodeWatcher: Watcher = {
  async start(project, run): Promise<Record<string, string>> {
    const options = run.env.NODE_OPTIONS ?? "";
    if (!run.watching || PERMISSIONS.test(`${run.command} ${options}`)) return {};

    const inherited = Object.entries(run.env).filter(([, value]) => value?.includes(project.root));
    const facts = { packages: await packageNames(project), inherited: Object.fromEntries(inherited) };
    await new Project(run.logs).write(`${FOLDER}/facts.json`, JSON.stringify(facts));

    const probe = realLocation(packageFile("probes/node.cjs"));
    const option = `--require "${probe.replace(/["\\]/g, "\\$&")}"`;
    const settings = { probe, option, root: project.root, logs: join(run.logs, FOLDER) };
    return {
      // First, so that it sees what other preloads do.
      NODE_OPTIONS: options.includes(option) ? options : `${option} ${options}`.trim(),
      [`INTENTREE_NODE_WATCH_${shortHash(run.logs).toUpperCase()}`]: JSON.stringify(settings),
    };
  },

  async finish(project, run, testFiles) {
    project.refresh();
    return observe(project, await readThreads(new Project(run.logs), FOLDER), new Set(testFiles), run.cwd);
  },

  // This check would bring the linked packages into line with the copy, and so change the original's.
  isolate: async () => ({ npm_config_verify_deps_before_run: "false", pnpm_config_verify_deps_before_run: "false" }),
};

async function packageNames(project: Project): Promise<string[]> {
  const manifests = (await project.walk()).filter((path) => nameOf(path) === "package.json");
  return manifests.flatMap((path) => {
    try {
      const { name } = JSON.parse(project.readText(path)) as { name?: unknown };
      return typeof name === "string" ? [name] : [];
    } catch {
      // A manifest that cannot be read names no package that could be installed.
      return [];
    }
  });
}
