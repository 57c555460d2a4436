// The promise diff: what the working tree does to the promises of a commit.
import { isSource } from "../../code/facts.js";
import { isHelper } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { pastOf } from "../../git/past.js";
import { compareText, nameOf } from "../../text/paths.js";
import { isOwnFile } from "../promises/own-files.js";
import { allSubjects, type Subject } from "../promises/subject.js";
import { isOfChange, withArrivals } from "./arrivals.js";
import type { Pair, PromiseChange, Sides } from "./change.js";
import { guardrailChanges } from "./guardrails.js";
import { shortened } from "./lines.js";
import { pairSubjects } from "./pairing.js";
import { type OfPromise, promiseChanges } from "./promises.js";
import { settingChanges } from "./settings.js";

export type { PromiseChange };

export interface PromiseDiff {
  base: string;
  /** How many of the changes weaken. They come first. */
  weakening: number;
  changes: PromiseChange[];
}

/** Compares the working tree with the commit where HEAD left `base`. */
export function promiseDiff(present: Project, base = "HEAD"): Promise<PromiseDiff> {
  return present.once(`promise diff ${base}`, async () => {
    const past = await pastOf(present, base);
    const all = past.changes.size === 0 ? [] : await changesBetween({ past, present });
    const changes = all.sort((a, b) => Number(b.weakens) - Number(a.weakens) || compareText(a.spec, b.spec));
    return { base, weakening: changes.filter(({ weakens }) => weakens).length, changes };
  });
}

/** Each spec and artifact with what it was at the base, wherever it has moved. */
export function subjectPairs({ past, present }: Sides): Promise<Pair<Subject>[]> {
  const isLikely = (path: string): boolean => isOwnFile(present, path) || nameOf(path) === ".gitignore";
  return past.read(async () => {
    const [before, after] = [await allSubjects(past), await allSubjects(present)];
    // An archived change has not moved to the main spec's place: what arrives there is new to it.
    return [false, true].flatMap((wanted) => {
      const isAlike = (subject: Subject): boolean => isOfChange(subject) === wanted;
      return pairSubjects(before.filter(isAlike), after.filter(isAlike));
    });
  }, isLikely);
}

async function changesBetween(sides: Sides): Promise<PromiseChange[]> {
  const { past, present } = sides;
  const pairs = await subjectPairs(sides);
  const moves = new Map<string, string>();
  const homes = new Map<string, string>();
  for (const { before, after } of pairs) {
    const [from, to] = [before?.folder, after?.folder];
    // A spec that has left its code behind has moved, and the module has not.
    if (from && to && from !== to && (await present.walk(from)).length === 0) moves.set(from, to);
    const had = new Set(before?.promises.map(({ wording }) => wording));
    for (const { wording } of after?.promises ?? []) if (after && !had.has(wording)) homes.set(wording, after.name);
  }

  const changes = await past.read(
    async () => {
      const found: PromiseChange[] = [];
      for (const [at, pair] of pairs.entries()) {
        for (const part of withArrivals(present, pair, pairs))
          for (const each of await promiseChanges(sides, part, (wording) => homes.get(wording)))
            found.push(ofSubject(part, each));
        for (const each of await guardrailChanges(sides, pair, moves)) found.push(ofSubject(pair, each));
        await present.tick("Comparing promises", at, pairs.length);
      }
      const settings = settingChanges(sides).map((each) => ({
        spec: each.path,
        weakens: true,
        ...each,
        line: each.line ?? 1,
      }));
      return [...found, ...settings];
    },
    (path) => isHelper(path) && isSource(path),
  );
  const unknown = [...past.lost]
    .filter((path) => isOwnFile(past, path))
    .map(
      (path): PromiseChange => ({
        spec: path,
        change: "reworded",
        weakens: true,
        message: "It changed, and its old text cannot be read: it was a link or over 8 MB, or this clone lacks it.",
        path,
        line: 1,
      }),
    );
  return [...changes, ...unknown].map((change) => ({ ...change, ...shortened(change) }));
}

function ofSubject({ before, after }: Pair<Subject>, { promise, ...found }: OfPromise): PromiseChange {
  const { name, spec, lockPath } = (after ?? before) as Subject;
  const isOfWords = found.change === "added" || found.change === "removed" || found.change === "reworded";
  return {
    spec: name,
    pack: spec ? undefined : name,
    promise: promise?.id,
    change: found.change,
    weakens: found.weakens ?? true,
    message: found.message,
    text: isOfWords ? undefined : promise?.text,
    path: found.path ?? spec?.path ?? lockPath,
    line: found.line ?? (found.change === "removed" ? undefined : promise?.line) ?? 1,
    before: found.before,
    after: found.after,
  };
}
