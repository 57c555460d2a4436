import { importsOf } from "../../code/imports.js";
import { Project } from "../../project/project.js";
import { mayHoldTests } from "../junit/test-files.js";

/**
 * Parses a folder's test files and what they import for as long as `run` takes. Taking its results in needs the same
 * files, and then finds them in the cache. Builds and the ends of runs leave a core free for this.
 */
export async function readingAhead<T>(root: string, folder: string, run: Promise<T>): Promise<T> {
  const stop = new AbortController();
  // The tests change the disk meanwhile, so this has a view of its own. What it fails to read is read afterwards.
  const reading = readTests(new Project(root, { signal: stop.signal }), folder).catch(() => {});
  try {
    return await run;
  } finally {
    stop.abort();
    await reading;
  }
}

async function readTests(project: Project, folder: string): Promise<void> {
  const files = new Set((await project.walk(folder)).filter(mayHoldTests));
  for (const path of files) {
    await project.tick("Reading code");
    const { imports, implicit } = await importsOf(project, path);
    for (const file of [...imports.flatMap((each) => each.files), ...implicit]) files.add(file);
  }
}
