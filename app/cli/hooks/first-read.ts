// Tells the agent what binds a file, the first time that it meets the file in a session.
import { resolve } from "node:path";
import type { Project } from "../../../src/disk/project.js";
import type { HookEvent } from "../../../src/install/hosts/hooks.js";
import { attempt } from "../../../src/text/failure.js";
import { memoryOf } from "./memory.js";
import { type Bindings, bindingsOf, type News, newsOf } from "./read.js";
import { outsetOf } from "./start.js";

/** Hosts cut a longer reply, or turn it into a file reference. */
const MAX_REPLY = 10_000;
const MAX_FILES = 20;

export async function onRead(project: Project, event: HookEvent): Promise<string | undefined> {
  // An agent can enter a worktree long after its session started.
  await outsetOf(project, event, "found");
  const files: Bindings[] = [];
  for (const path of pathsOf(project, event)) files.push(await bindingsOf(project, path));

  const memory = memoryOf<string>(project, event, `read ${event.agent ?? ""}`);
  if (untold(files, memory.recall()).length === 0) return undefined;
  return memory.alone(() => {
    const told = memory.recall();
    const news = untold(files, told);
    memory.keep([...told, ...news.flatMap(({ keys }) => keys)]);
    return joined(news) || undefined;
  });
}

/** A file that does not fit is news the next time. */
function untold(files: Bindings[], told: string[]): News[] {
  const all: News[] = [];
  for (const file of files) {
    const news = newsOf(file, [...told, ...all.flatMap(({ keys }) => keys)]);
    if (news && (all.length === 0 || joined([...all, news]).length <= MAX_REPLY)) all.push(news);
  }
  return all;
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

function joined(news: News[]): string {
  return news.map(({ text }) => text).join("\n\n");
}
