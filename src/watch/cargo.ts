import { join } from "node:path";
import { Project } from "../disk/project.js";
import { childOf, foldersDownTo, isWithin, nameOf, parentOf, toProjectPath } from "../text/paths.js";
import { buildsOf, isBackdated, isOutdated, targetFolders } from "./cargo/builds.js";
import { inputsOf } from "./cargo/inputs.js";
import { type CargoPackage, folderOf, type Metadata, resolvedWorkspaceAt, workspaceAt } from "./cargo/metadata.js";
import type { Seen, Watched, Watcher } from "./watcher.js";

const STARTED = "cargo/started";

/** `cargo test` and nextest. No probe is needed: the compiler lists what it read. */
export const cargoWatcher: Watcher = {
  async start(project, run) {
    const folders = (await project.walk()).filter((file) => nameOf(file) === "Cargo.toml").map(parentOf);
    const near = folders.filter((folder) => isWithin(folder, run.cwd) || isWithin(run.cwd, folder));
    for (const folder of near.filter((each) => hasLock(project, each))) {
      const members = await workspaceAt(run, project.systemPath(folder));
      if (members) await forgetDoubtfulBuilds(project, run, members, folders);
    }
    if (folders.length > 0) await new Project(run.logs).write(STARTED, "");
    return {};
  },

  async finish(project, run, testFiles) {
    project.refresh();
    const byFile = new Map<string, Seen>();
    const homeOf = (file: string): string | undefined =>
      foldersDownTo(parentOf(file)).findLast((folder) => hasLock(project, folder));
    const rustTests = run.watching ? testFiles.filter((file) => file.endsWith(".rs")) : [];
    const runAt = new Project(run.logs).stat(STARTED)?.modified ?? 0;
    for (const home of new Set(rustTests.flatMap((file) => homeOf(file) ?? []))) {
      const workspace = await resolvedWorkspaceAt(run, project.systemPath(home));
      if (!workspace) continue;
      const own = workspace.packages.filter((each) => isOwn(project, each));
      const builds = buildsOf(project, run, workspace, own).filter(
        (build) => build.kind === "script-run" || !(isOutdated(project, build, runAt) || isBackdated(project, build)),
      );
      for (const file of rustTests.filter((each) => homeOf(each) === home)) {
        const seen = inputsOf(project, workspace, builds, file);
        if (seen) byFile.set(file, seen);
      }
    }
    return { byFile, made: new Map() };
  },

  // In a folder that Cargo shares with the original, a faulty build would pass for the original's.
  isolate: async ({ copy }) => ({
    CARGO_TARGET_DIR: join(copy, "target"),
    CARGO_BUILD_BUILD_DIR: join(copy, "target"),
  }),
};

function hasLock(project: Project, folder: string): boolean {
  return project.isFile(childOf(folder, "Cargo.lock"));
}

function isOwn(project: Project, each: CargoPackage): boolean {
  return each.source === null && toProjectPath(project.root, folderOf(each)) !== undefined;
}

/**
 * Cargo builds again only for a source whose time of modification is later than the build. A restored or moved file has
 * an earlier one, and so may the files of another checkout that shares the target folder.
 */
async function forgetDoubtfulBuilds(
  project: Project,
  run: Watched,
  members: Metadata,
  folders: string[],
): Promise<void> {
  // A path dependency need not be a member of the workspace.
  const known = new Set([members.workspace_root, ...members.packages.map(folderOf)]);
  const hasOthers = folders.some((folder) => !known.has(project.systemPath(folder)));
  const workspace = (hasOthers && (await resolvedWorkspaceAt(run, members.workspace_root))) || members;
  const shared = targetFolders(project, run, workspace).some((folder) => !toProjectPath(project.root, folder));
  const own = workspace.packages.filter((each) => isOwn(project, each));
  const builds = buildsOf(project, run, workspace, own);
  if (!shared && !builds.some((build) => isBackdated(project, build))) return;
  // All go, since Cargo does not always compile again what depends on a build that it had to repeat.
  for (const build of builds) await build.forget();
}
