// Tells the agent what binds a file, the first time that it meets the file in a session.
import { resolve } from "node:path";
import type { HookEvent } from "../../../src/install/hosts/hooks.js";
import { attempt } from "../../../src/project/errors.js";
import { shortHash } from "../../../src/project/hash.js";
import type { Project } from "../../../src/project/project.js";
import { memoryOf } from "./memory.js";
import { contextFor } from "./read.js";
import { outsetOf } from "./start.js";

/** Hosts cut a longer reply, or turn it into a file reference. */
const MAX_REPLY = 10_000;
const MAX_FILES = 20;

export async function onRead(project: Project, event: HookEvent): Promise<string | undefined> {
  // An agent can enter a worktree long after its session started.
  await outsetOf(project, event, "found");
  const texts: string[] = [];
  for (const path of pathsOf(project, event)) texts.push((await contextFor(project, path)) ?? "");

  const memory = memoryOf<string>(project, event, `read ${event.agent ?? ""}`);
  const untold = (told: string[]): string[] => texts.filter((text) => text && !told.includes(shortHash(text)));
  if (untold(memory.recall()).length === 0) return undefined;
  return memory.alone(() => {
    const told = memory.recall();
    // A file that does not fit is news the next time.
    const news = untold(told).filter((_, at, all) => at === 0 || joined(all.slice(0, at + 1)).length <= MAX_REPLY);
    memory.keep([...told, ...news.map((text) => shortHash(text))]);
    return joined(news) || undefined;
  });
}

/** The project's files that the tool touched. */
function pathsOf(project: Project, { cwd = project.root, files, mentions = [] }: HookEvent): string[] {
  const inProject = (given: string): string | string[] => {
    const path = attempt(() => project.path(resolve(cwd, given)));
    return typeof path === "string" ? path : [];
  };
  const mentioned = mentions.flatMap(inProject).filter((path) => attempt(() => project.isFile(path)) === true);
  return [...new Set([...files.flatMap(inProject), ...mentioned])].slice(0, MAX_FILES);
}

function joined(texts: string[]): string {
  return texts.join("\n\n");
}
