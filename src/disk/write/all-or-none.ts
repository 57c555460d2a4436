import type { Project } from "../project.js";

interface FileEdit {
  path: string;
  apply(): Promise<void>;
}

/** Makes edits to several files. If one fails, the earlier ones are undone, unless someone has edited the file since. */
export async function allOrNone(project: Project, edits: readonly FileEdit[], limit: number): Promise<void> {
  const bytesOf = (path: string): Buffer | undefined =>
    project.isFile(path) ? project.readBytes(path, limit) : undefined;
  const done: { path: string; before?: Buffer; after?: Buffer }[] = [];
  try {
    for (const { path, apply } of edits) {
      const before = bytesOf(path);
      await apply();
      done.push({ path, before, after: bytesOf(path) });
    }
  } catch (error) {
    for (const { path, before, after } of done) {
      await project.withLock(path, async () => {
        if (after && bytesOf(path)?.equals(after)) await (before ? project.write(path, before) : project.remove(path));
      });
    }
    throw error;
  }
}
