import { importsOf } from "../../code/imports.js";
import { Project } from "../../disk/project.js";
import { isWithin } from "../../text/paths.js";
import { reviewedState } from "../drift/reviewed-state.js";
import { allSubjects, lockOf } from "../promises/subject.js";
import { mayHoldTests } from "./reports/test-files.js";

/**
 * Parses a folder's test files, what they import and what its sealed specs govern, for as long as `run` takes. What
 * follows the run needs the same files, and then finds them in the cache. Builds and the ends of runs leave a core free for this.
 */
export async function readingAhead<T>(root: string, folder: string, run: Promise<T>): Promise<T> {
  const stop = new AbortController();
  // The tests change the disk meanwhile, so this has a view of its own. What it fails to read is read afterwards.
  const reading = readCode(new Project(root, { signal: stop.signal }), folder).catch(() => {});
  try {
    return await run;
  } finally {
    stop.abort();
    await reading;
  }
}

async function readCode(project: Project, folder: string): Promise<void> {
  const files = new Set((await project.walk(folder)).filter(mayHoldTests));
  for (const path of files) {
    await project.tick("Reading code");
    const { imports, implicit } = await importsOf(project, path);
    for (const file of [...imports.flatMap((each) => each.files), ...implicit]) files.add(file);
  }
  for (const subject of await allSubjects(project)) {
    await project.tick("Reading code");
    const lock = lockOf(project, subject);
    if (lock.seal.length > 0 && isWithin(subject.lockPath, folder)) await reviewedState(project, subject, lock);
  }
}
