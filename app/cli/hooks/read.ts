// What an agent is told of a file when it first reads it. The text is the same in every host.
import { featuresGoverning } from "../../../src/anchor/binding-features.js";
import { specsGoverning } from "../../../src/anchor/binding-specs.js";
import type { Project } from "../../../src/project/project.js";
import { count, excerpt } from "../../../src/project/text.js";

/** Hosts cut anything over 10,000 characters, or turn it into a file reference. */
const MAX_CONTEXT = 9000;
const MAX_OUTCOME = 1500;

interface Block {
  heading: string;
  lines: string[];
}

/** It is worded as facts: a command in added context can trip a host's defence against injection. */
export async function contextFor(project: Project, path: string): Promise<string | undefined> {
  const blocks = await blocksFor(project, path);
  if (blocks.length === 0) return undefined;
  const shown = fitted(blocks);
  const left = linesIn(blocks) - linesIn(shown);
  return [
    `These outcomes bind ${path}. An undesired one is a failure that must not occur.`,
    ...shown.flatMap(({ heading, lines }) => (lines.length > 0 ? [heading, ...lines] : [])),
    ...(left > 0
      ? [`${count(left, "more outcome")} did not fit; aide_read with section "inherited" has them all.`]
      : []),
  ].join("\n");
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
