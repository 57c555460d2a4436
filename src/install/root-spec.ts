import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";

const ROOT_SPEC = ".aide/intent.aide";
/** Where the spec waits while its old name becomes a folder. */
const IN_TRANSIT = "intent.aide.moving";
const COMPANIONS: [from: string, to: string][] = [
  [".aide.lock", `${ROOT_SPEC}.lock`],
  ...["plan", "todo", "brief", "research"].map((name): [string, string] => [`${name}.aide`, `.aide/${name}.aide`]),
];

/** An old project's root spec is a file named `.aide`, which is the name of the folder that we install into. */
export function hasRootSpecFile(project: Project): boolean {
  return project.isFile(".aide") || project.isFile(IN_TRANSIT);
}

export function rootSpecNotice(done: boolean): string {
  return (
    `The root spec .aide ${done ? "was" : "will be"} moved to ${ROOT_SPEC}, with its lock and work files, ` +
    "since .aide has to be a folder. Its text is unchanged; intentree validate shows any relative link to correct."
  );
}

/** The spec moves last, so that a run after a kill finds it in transit and completes the move. */
export async function moveRootSpec(project: Project): Promise<void> {
  if (!hasRootSpecFile(project)) return;
  const moveSpec = async (from: string, to: string): Promise<void> => {
    if (!project.isFile(from) || (await project.move(from, to)) || !project.isFile(from)) return;
    const message = `The root spec ${from} cannot be moved, because ${to} exists.`;
    throw new Failure("write_failed", message, `Keep one of the two as ${ROOT_SPEC}, then try again.`);
  };
  await moveSpec(".aide", IN_TRANSIT);
  for (const [from, to] of COMPANIONS) if (project.isFile(from)) await project.move(from, to);
  await moveSpec(IN_TRANSIT, ROOT_SPEC);
}
