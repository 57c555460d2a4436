// What an agent is told of a file when it first reads it. The text is the same in every host.
import { inheritedBy } from "../../../src/anchor/promises/inherited.js";
import { isTestFile } from "../../../src/code/test-files.js";
import type { Project } from "../../../src/disk/project.js";
import { shortHash } from "../../../src/text/hash.js";
import { count, excerpt, oneLine } from "../../../src/text/phrases.js";
import { classify } from "../../../src/tree/formats/index.js";
import { describeBoundary } from "../../../src/tree/guardrails.js";

/** Hosts cut anything over 10,000 characters, or turn it into a file reference. */
const MAX_CONTEXT = 8500;
const MAX_LINE = 1500;
const MAX_RECALLED = 400;

/** What binds one file. */
export interface Bindings {
  path: string;
  frozen?: string;
  /** The farthest first. */
  blocks: Block[];
}

interface Block {
  source: string;
  kind: "outcome" | "boundary";
  lines: string[];
}

export interface News {
  text: string;
  /** To pass as `told` from now on. */
  keys: string[];
}

export async function bindingsOf(project: Project, path: string): Promise<Bindings> {
  const { outcomes, features = [], frozen, boundaries = [] } = await inheritedBy(project, [path], path);
  const isOurs = classify(project, path) !== undefined;
  const line = (text: string): string => `- ${text.length > MAX_LINE ? excerpt(text, MAX_LINE) : text}`;
  const block = (source: string, promises: readonly { id: string; text: string }[]): Block => ({
    source,
    kind: "outcome",
    lines: promises.map(({ id, text }) => line(`${id}: ${text}`)),
  });
  const imports = isOurs || isTestFile(path) ? [] : boundaries.map((each) => line(describeBoundary(each)));
  const blocks: Block[] = [
    block(`The packs linked to ${features[0]?.pack}`, features),
    ...[...new Set(outcomes.map(({ spec }) => spec))].map((source) =>
      block(
        source,
        outcomes.filter(({ spec }) => spec === source),
      ),
    ),
    { source: "Limits on imports", kind: "boundary", lines: imports },
  ];
  return { path, frozen: isOurs ? undefined : frozen, blocks: blocks.filter(({ lines }) => lines.length > 0) };
}

/**
 * What has not been `told` yet: a spec's outcomes are given once, and only named after that. It is worded as facts,
 * since a command in added context can trip a host's defence against injection.
 */
export function newsOf({ path, frozen, blocks }: Bindings, told: readonly string[]): News | undefined {
  const keyOf = (value: unknown): string => shortHash(JSON.stringify(value));
  // Each frozen file is named, since that is the one fact that should stop an edit.
  const whole = keyOf([blocks, frozen && [path, frozen]]);
  if ((blocks.length === 0 && !frozen) || told.includes(whole)) return undefined;

  const fresh = blocks.filter((block) => !told.includes(keyOf(block)));
  const recalled = blocks.filter((block) => !fresh.includes(block)).map(({ source }) => source);
  const shown = fitted(fresh);
  const left = (["outcome", "boundary"] as const).flatMap((kind) => {
    const amount = linesIn(fresh, kind) - linesIn(shown, kind);
    return amount > 0 ? count(amount, kind === "outcome" ? "more outcome" : "more limit") : [];
  });
  const lines = [
    frozen &&
      `${atLineStart(path)} is frozen by ${frozen}: a change to it needs the person's consent, and is flagged in review.`,
    fresh.length > 0 && `These outcomes bind ${path}. An undesired one is a failure that must not occur.`,
    ...shown.flatMap(({ source, lines }) => (lines.length > 0 ? [`${atLineStart(source)}:`, ...lines] : [])),
    recalled.length > 0 && `Given earlier, and binding ${path} too: ${excerpt(recalled.join("; "), MAX_RECALLED)}.`,
    left.length > 0 && `${left.join(" and ")} did not fit; aide_read with section "inherited" has them all.`,
  ];
  return { text: lines.flatMap((line) => (line ? oneLine(line) : [])).join("\n"), keys: [whole, ...fresh.map(keyOf)] };
}

/** A name that could pass for an item or a command is quoted. */
function atLineStart(name: string): string {
  return /^[\p{L}\p{N}_.]/u.test(name) ? name : JSON.stringify(name);
}

/** The blocks take a line each in turn, the nearest first, so that a long spec crowds out no other. */
function fitted(blocks: Block[]): Block[] {
  const shares = blocks.map((block) => ({ block, taken: 0 }));
  let room = MAX_CONTEXT;
  for (let taking = shares.toReversed(); taking.length > 0; ) {
    taking = taking.filter((share) => {
      const line = share.block.lines[share.taken];
      const size = (line?.length ?? 0) + 1 + (share.taken === 0 ? share.block.source.length + 2 : 0);
      if (line === undefined || size > room) return false;
      room -= size;
      share.taken++;
      return true;
    });
  }
  return shares.map(({ block, taken }) => ({ ...block, lines: block.lines.slice(0, taken) }));
}

function linesIn(blocks: Block[], kind: Block["kind"]): number {
  return blocks.reduce((sum, block) => sum + (block.kind === kind ? block.lines.length : 0), 0);
}
