// Gives the agent the outcomes that bind a file, when it first reads that file.
import { featuresGoverning } from "../../../src/anchor/binding-features.js";
import { specsGoverning } from "../../../src/anchor/binding-specs.js";
import { attempt } from "../../../src/project/errors.js";
import { shortHash } from "../../../src/project/hash.js";
import type { Project } from "../../../src/project/project.js";
import { count, excerpt } from "../../../src/project/text.js";
import type { HookEvent } from "./event.js";
import { memoryOf } from "./memory.js";
import { outsetOf } from "./start.js";

/** The host turns anything over 10,000 characters into a file reference. */
const MAX_CONTEXT = 9000;
const MAX_OUTCOME = 1500;

interface Block {
  heading: string;
  lines: string[];
}

/** It is worded as facts: a command in added context can trip a host's defence against injection. */
export async function onRead(project: Project, event: HookEvent): Promise<object | undefined> {
  // An agent can enter a worktree long after its session started.
  await outsetOf(project, event, "found");
  const given = event.tool_input?.file_path;
  const path = given && attempt(() => project.path(given));
  if (typeof path !== "string" || !path) return undefined;
  const blocks = await blocksFor(project, path);
  if (blocks.length === 0) return undefined;

  const memory = memoryOf<string>(project, event, `read ${event.agent_id ?? ""}`);
  const [told, news] = [memory.recall(), shortHash(JSON.stringify([path, blocks]))];
  if (told.includes(news)) return undefined;
  memory.keep([...told, news]);

  const shown = fitted(blocks);
  const left = linesIn(blocks) - linesIn(shown);
  const additionalContext = [
    `These outcomes bind ${path}. An undesired one is a failure that must not occur.`,
    ...shown.flatMap(({ heading, lines }) => (lines.length > 0 ? [heading, ...lines] : [])),
    ...(left > 0
      ? [`${count(left, "more outcome")} did not fit; aide_read with section "inherited" has them all.`]
      : []),
  ].join("\n");
  return { hookSpecificOutput: { hookEventName: event.hook_event_name ?? "PostToolUse", additionalContext } };
}

/** The farthest first. */
async function blocksFor(project: Project, path: string): Promise<Block[]> {
  const block = (heading: string, promises: readonly { id: string; text: string }[]): Block => ({
    heading,
    lines: promises.map(({ id, text }) => `- ${id}: ${text.length > MAX_OUTCOME ? excerpt(text, MAX_OUTCOME) : text}`),
  });
  const specs = (await specsGoverning(project, path)).filter((spec) => spec.path !== path);
  const features = await featuresGoverning(project, path);
  return [
    block(`The packs linked to ${features[0]?.pack}:`, features),
    ...specs.map((spec) => block(`${spec.path}:`, spec.outcomes)),
  ].filter(({ lines }) => lines.length > 0);
}

/** The blocks take a line each in turn, the nearest first, so that a long spec crowds out no other. */
function fitted(blocks: Block[]): Block[] {
  const shares = blocks.map((block) => ({ block, taken: 0 }));
  let room = MAX_CONTEXT;
  for (let taking = shares.toReversed(); taking.length > 0; ) {
    taking = taking.filter((share) => {
      const line = share.block.lines[share.taken];
      const size = (line?.length ?? 0) + 1 + (share.taken === 0 ? share.block.heading.length + 1 : 0);
      if (line === undefined || size > room) return false;
      room -= size;
      share.taken++;
      return true;
    });
  }
  return shares.map(({ block, taken }) => ({ ...block, lines: block.lines.slice(0, taken) }));
}

function linesIn(blocks: Block[]): number {
  return blocks.reduce((sum, { lines }) => sum + lines.length, 0);
}
