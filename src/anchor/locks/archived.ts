// `openspec archive` moves a change's folder, with its locks, and knows nothing of us. So a main spec's lock is read
// together with those of its archived changes. The next edit writes the result down, and notes which it has taken in.

import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { type Delta, deltasOf, operationsOf } from "../../tree/openspec-changes.js";
import type { Outcome, TreeFile } from "../../tree/tree-file.js";
import type { Lock } from "./lock.js";

const KINDS = ["bind", "accept", "fault"] as const;

type Kind = (typeof KINDS)[number];

/** A line of the lock that is about one promise. */
interface Claim {
  kind: Kind;
  id: string;
  wording: string;
  line: Lock[Kind][number];
}

interface Main {
  wordings: Set<string>;
  ids: Map<string, string>;
}

export function withArchived(
  project: Project,
  spec: TreeFile | undefined,
  lock: Lock,
  readLock: (path: string) => Lock | Failure,
): Lock {
  const deltas = spec?.format === "openspec" && !spec.unread ? deltasOf(project, spec.path, "archived") : [];
  if (!spec || deltas.length === 0) return lock;
  const main: Main = {
    wordings: new Set(spec.outcomes.map(({ wording }) => wording)),
    ids: new Map(spec.outcomes.map(({ id, wording }) => [id, wording])),
  };
  let claims = claimsIn(lock);
  const [archived, governs] = [[...lock.archived], [...lock.governs]];
  for (const delta of deltas) {
    const theirs = delta.hasLock ? readLock(`${delta.path}.lock`) : undefined;
    // One that cannot be read is an error of validation.
    if (!theirs || theirs instanceof Failure) continue;
    const of = shortHash(JSON.stringify(KINDS.map((kind) => theirs[kind])));
    if (archived.some((line) => line.archived === delta.change && line.of === of)) continue;
    const coming = claimsOf(project, delta, theirs, main);
    if (coming.length === 0) continue;
    // Globs would narrow a spec that governs whatever its tests import.
    if (governs.length > 0 || claims.length === 0) governs.push(...theirs.governs);
    claims = merged(claims, coming, main);
    archived.push({ archived: delta.change, of });
  }
  claims = claims.flatMap((claim) => (isLost(claim, main) ? traced(project, deltas, claim, main) : claim));
  const linesOf = (kind: Kind): object[] =>
    claims.flatMap((claim) => (claim.kind === kind ? { ...claim.line, [kind]: claim.id } : []));
  return { ...lock, ...Object.fromEntries(KINDS.map((kind) => [kind, linesOf(kind)])), governs, archived };
}

function claimsIn(lock: Lock): Claim[] {
  return KINDS.flatMap((kind) =>
    lock[kind].map((line) => ({ kind, id: String(line[kind]), wording: line.wording, line })),
  );
}

/** What showed that a requirement is gone has no place in the main spec, nor has what the change itself had dropped. */
function claimsOf(project: Project, delta: Delta, lock: Lock, main: Main): Claim[] {
  const live = operationsOf(project, delta).filter(({ operation }) => operation !== "removed");
  return claimsIn(lock).flatMap((claim) => {
    const own = live.find(({ id }) => id === claim.id) ?? live.find(({ wording }) => wording === claim.wording);
    const belongs = delta.capability !== undefined || main.ids.get(own?.id ?? "") === claim.wording;
    return own && belongs ? { ...claim, id: own.id } : [];
  });
}

/** Tests that were bound to a requirement's new words take the place of those bound to its old ones. Faults add up. */
function merged(present: Claim[], coming: Claim[], { ids }: Main): Claim[] {
  const bound = (claims: Claim[]): Claim[] => claims.filter(({ kind }) => kind === "bind");
  const isCurrent = ({ id, wording }: Claim): boolean => ids.get(id) === wording;
  const settled = new Set(
    bound(present)
      .filter(isCurrent)
      .map(({ id }) => id),
  );
  const taken = coming.filter((claim) => isCurrent(claim) || !settled.has(claim.id));
  const rebound = new Set(bound(taken).map(({ id }) => id));
  return [...present.filter((claim) => claim.kind === "fault" || isCurrent(claim) || !rebound.has(claim.id)), ...taken];
}

function isLost({ id, wording }: Claim, { ids, wordings }: Main): boolean {
  return !ids.has(id) && !wordings.has(wording);
}

/** Follows a lost requirement through the archive's renames. Nothing is left of one that the archive has removed. */
function traced(project: Project, deltas: Delta[], claim: Claim, main: Main): Claim[] {
  let { id } = claim;
  let last: Outcome | undefined;
  for (const delta of deltas) {
    const operation = operationsOf(project, delta).find((each) => (each.was ?? each.id) === id);
    last = operation ?? last;
    id = operation?.id ?? id;
  }
  if (last?.operation === "removed") return [];
  return [main.ids.has(id) ? { ...claim, id } : claim];
}
