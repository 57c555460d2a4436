// A lock that the first release wrote for another tool's spec holds that release's ids and wordings. Here they become
// today's, for as much of the text as is untouched. Any edit of the lock writes the result, and so ends the doubt.
import { type LockLines, READING } from "../../../schemas/lock.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { demandsOf } from "../../tree/demands.js";
import { distinctNames } from "../../tree/distinct-names.js";
import { wasFirstFound } from "../../tree/formats/first-reading.js";
import { ancestorsOfSpec } from "../../tree/modules.js";
import type { FirstReading, Outcome, TreeFile } from "../../tree/tree-file.js";
import type { Lock } from "./lock.js";

type Seal = LockLines["seal"];
type Former = FirstReading["outcomes"][number] & { heir?: Heir };
type Heir = Pick<Outcome, "id" | "wording"> & { line?: number };

/** What only the first release took for a promise stays one, for as long as it is bound or accepted. */
export function keptPromises({ first, outcomes }: TreeFile, readLock: () => Lock | Failure): Outcome[] {
  const dropped = first?.outcomes.filter(({ text }) => text !== undefined) ?? [];
  const lock = dropped.length > 0 ? readLock() : undefined;
  if (!lock || lock instanceof Failure) return [];
  const ids = new Set(outcomes.map(({ id }) => id));
  const wordings = new Set([...lock.bind, ...lock.accept].map(({ wording }) => wording));
  const bound = new Set(lock.bind.flatMap(({ bind, reading }) => (reading === undefined ? [bind] : [])));
  const distinct = distinctNames([...ids]);
  return dropped
    .filter(({ id, wording }) => wordings.has(wording) || (bound.has(id) && !ids.has(id)))
    .map(({ id, text = "", ...rest }) => ({ ...rest, id: distinct(id), text }));
}

export function carriedOver(
  project: Project,
  { spec, promises }: { spec?: TreeFile; promises: Heir[] },
  lock: Lock,
): Lock {
  if (!spec || spec.frontmatter.fault) return lock;
  const isFirst = (seal: Seal): boolean => seal.version === undefined && seal.reading === undefined;
  const hasOldLines = spec.first && [...lock.bind, ...lock.accept].some((line) => line.reading === undefined);
  if (!hasOldLines && !lock.seal.some(isFirst)) return lock;

  const byLine = new Map(promises.map((promise) => [promise.line, promise]));
  const formers = (spec.first?.outcomes ?? []).map((former): Former => ({ ...former, heir: byLine.get(former.line) }));
  const byId = new Map(formers.map((former) => [former.id, former]));
  const byWording = new Map(formers.map((former) => [former.wording, former]));
  const formerOf = (id: string, wording: string): Former | undefined =>
    byId.get(id)?.wording === wording ? byId.get(id) : byWording.get(wording);
  const ids = new Set(promises.map(({ id }) => id));
  const today = (id: string, { wording, reading }: { wording: string; reading?: number }) => {
    if (reading !== undefined) return { id };
    const heir = formerOf(id, wording)?.heir;
    if (heir) return { id: heir.id, wording: heir.wording, reading: READING };
    return { id: ids.has(id) ? id : (byId.get(id)?.heir?.id ?? id) };
  };

  return {
    ...lock,
    bind: lock.bind.map((line) => {
      const { id, ...rest } = today(line.bind, line);
      return { ...line, bind: id, ...rest };
    }),
    accept: lock.accept.map((line) => {
      const { id, ...rest } = today(line.accept, line);
      return { ...line, accept: id, ...rest };
    }),
    seal: lock.seal.map((seal) => {
      const above = isFirst(seal) ? ancestorsOfSpec(project, spec.path).filter(({ first }) => first) : [];
      if (!isFirst(seal) || (!spec.first && above.length === 0)) return seal;
      const own = spec.first && sealedText(spec, formers, formerOf, seal);
      return { ...seal, ...own, ancestors: sealedAncestors(above, seal), reading: READING };
    }),
  };
}

/** The lines of the promises whose binding cannot tell whether a code block in them has changed. */
export function blindLines({ first }: TreeFile, stored: Lock): number[] {
  const old = new Set(stored.bind.flatMap(({ wording, reading }) => (reading === undefined ? [wording] : [])));
  return (first?.outcomes ?? []).filter(({ hasCode, wording }) => hasCode && old.has(wording)).map(({ line }) => line);
}

function sealedText(
  { outcomes, prose, first }: TreeFile,
  formers: Former[],
  formerOf: (id: string, wording: string) => Former | undefined,
  seal: Seal,
): Pick<Seal, "promises" | "prose"> {
  const sealed = new Set(Object.values(seal.promises));
  const inherited = new Set(formers.map(({ line }) => line));
  // What it did not read as a promise, it sealed as prose, or as part of something that it took for a promise.
  const isRestSealed = seal.prose === first?.prose && formers.every(({ heir, wording }) => heir || sealed.has(wording));
  const kept = Object.entries(seal.promises).flatMap(([id, wording]) => {
    const former = formerOf(id, wording);
    return former ? (former.heir ?? []) : { id, wording };
  });
  const found = isRestSealed ? outcomes.filter(({ line }) => !inherited.has(line)) : [];
  return {
    promises: Object.fromEntries([...found, ...kept].map(({ id, wording }) => [id, wording])),
    prose: isRestSealed ? prose : seal.prose,
  };
}

/** Finding a spec that it overlooked, such as a member's constitution, is no change to the project. */
function sealedAncestors(above: TreeFile[], { ancestors }: Seal): string[] {
  const hashes = new Map(above.map((spec) => [demandsOf(spec, spec.first), demandsOf(spec)]));
  const found = above.filter(({ path }) => !wasFirstFound(path)).map((spec) => demandsOf(spec));
  return [...ancestors.map((hash) => hashes.get(hash) ?? hash), ...found];
}
