// Tells the agent what binds a file, the first time that it meets the file in a session.
import { attempt } from "../../../src/project/errors.js";
import { shortHash } from "../../../src/project/hash.js";
import type { Project } from "../../../src/project/project.js";
import type { HookEvent } from "./event.js";
import { memoryOf } from "./memory.js";
import { contextFor } from "./read.js";
import { outsetOf } from "./start.js";

export async function onRead(project: Project, event: HookEvent): Promise<object | undefined> {
  // An agent can enter a worktree long after its session started.
  await outsetOf(project, event, "found");
  const given = event.tool_input?.file_path;
  const path = given && attempt(() => project.path(given));
  if (typeof path !== "string" || !path) return undefined;
  const additionalContext = await contextFor(project, path);
  if (!additionalContext) return undefined;

  const memory = memoryOf<string>(project, event, `read ${event.agent_id ?? ""}`);
  const [told, news] = [memory.recall(), shortHash(additionalContext)];
  if (told.includes(news)) return undefined;
  memory.keep([...told, news]);
  return { hookSpecificOutput: { hookEventName: event.hook_event_name ?? "PostToolUse", additionalContext } };
}
