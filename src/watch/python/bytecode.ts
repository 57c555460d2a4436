import { join, parse, resolve } from "node:path";
import { Project } from "../../disk/project.js";
import { childOf, nameOf, parentOf } from "../../text/paths.js";
import type { Watched } from "../watcher.js";

/**
 * Python and pytest trust a .pyc while its source has the same size and the same second of modification, which a quick
 * edit or a restored file can have. So each that is older than its source's last change is removed.
 */
export async function removeStaleBytecode(project: Project, run: Watched, sources: readonly string[]): Promise<void> {
  const prefix = run.env.PYTHONPYCACHEPREFIX;
  const mirror =
    prefix && join(resolve(project.systemPath(run.cwd), prefix), project.root.slice(parse(project.root).root.length));
  const caches = mirror ? new Project(mirror) : project;
  const stale = [...new Set(sources.map(parentOf))].flatMap((folder) =>
    caches.listAll(mirror ? folder : childOf(folder, "__pycache__")).files.filter((compiled) => {
      const source = project.stat(childOf(folder, `${nameOf(compiled).split(".")[0]}.py`));
      return compiled.endsWith(".pyc") && source && source.changed >= (caches.stat(compiled)?.modified ?? 0);
    }),
  );
  for (const compiled of stale) await caches.remove(compiled);
}
