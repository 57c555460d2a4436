import { resolve } from "node:path";
import { realLocation } from "../../disk/links.js";
import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { nameOf, toProjectPath } from "../../text/paths.js";
import type { Seen } from "../watcher.js";

/** Go writes the log in blocks of this size, and the rest when the last test has ended. */
const BLOCK = 4096;

/** Adds the paths in a log that `-test.testlogfile` wrote, for a test binary that started in `folder` at `startedAt`. */
export function addFileLog(project: Project, seen: Seen, log: Buffer, folder: string, startedAt: number): void {
  if (log.length % BLOCK === 0) seen.blind ??= "its tests ended before Go had written its log of files";
  const uses = new Groups<string, string>();
  let current = project.systemPath(folder);
  for (const [, action = "", name = ""] of log.toString().matchAll(/^(open|stat|chdir) (.*)$/gm)) {
    const absolute = resolve(current, name);
    if (action === "chdir") current = absolute;
    uses.add(absolute, action);
  }
  for (const [absolute, actions] of uses) {
    const path = toProjectPath(project.root, absolute) ?? toProjectPath(project.root, realLocation(absolute));
    if (path === undefined) continue;
    const stat = project.stat(path);
    if (project.leadsOutside(path)) seen.read.add(path);
    else if (!stat) seen.probed.add(path);
    else if (stat.folder) seen[actions.includes("open") ? "listed" : "probed"].add(path);
    else {
      // The log does not tell writing from reading. A change may also be a person's edit, unless git ignores the file.
      const isOutput = actions.join() === "open" && stat.changed > startedAt && project.isIgnored(path);
      if (!isOutput || nameOf(path).startsWith(".env")) seen.read.add(path);
    }
  }
}
