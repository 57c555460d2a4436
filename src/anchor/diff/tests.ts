// What happened to the tests that are bound to one promise.

import { snapshotsOf } from "../../code/languages.js";
import type { Used } from "../../code/test-code/model.js";
import { unparsedHelpers } from "../../code/test-code/offers.js";
import { helpersOf } from "../../code/test-code/reach.js";
import type { Project } from "../../disk/project.js";
import { attempt } from "../../text/failure.js";
import { Groups } from "../../text/groups.js";
import { nameOf } from "../../text/paths.js";
import { count, excerpt } from "../../text/phrases.js";
import { printTestRef, type TestRef } from "../promises/bindings.js";
import { type BoundCode, boundCode } from "../promises/bound-code.js";
import type { Subject } from "../promises/subject.js";
import type { Found, Sides } from "./change.js";
import { type Difference, differenceOf } from "./same-test.js";

export interface Bound {
  subject: Subject;
  tests: TestRef[];
}

interface Candidate {
  code: BoundCode;
  ref: string;
}

interface Match {
  candidate: Candidate;
  difference: Difference;
}

const LISTED_TITLES = 2;
const TITLE_LENGTH = 60;

export async function testChanges(sides: Sides, before: Bound | undefined, after: Bound): Promise<Found[]> {
  const { past, present } = sides;
  const [was, is] = [new Set(before?.tests.map(printTestRef)), new Set(after.tests.map(printTestRef))];
  const gained = new Set([...is].filter((ref) => !was.has(ref)));
  const found: Found[] = [];
  let candidates: Candidate[] | undefined;

  for (const test of before?.tests ?? []) {
    const ref = printTestRef(test);
    if (!before || (is.has(ref) && !(await mayDiffer(sides, test.file)))) continue;
    candidates ??= await candidatesOf(present, after);
    const old = await boundCode(past, before.subject, test);
    const differences: (Difference & { title: string })[] = [];
    const lost: BoundCode[] = [];
    const free = new Set(candidates);
    const unchanged = await takeUnchanged(sides, old, ref, free);
    for (const code of old) {
      const match = unchanged.get(code) ?? (await matchOf(sides, code, ref, free));
      if (!match) lost.push(code);
      else if (match.difference.kind !== "none") differences.push({ ...match.difference, title: code.title });
      // A test under its new name is no news.
      if (match && !is.has(ref)) gained.delete(match.candidate.ref);
      await present.tick("Comparing tests");
    }

    if (!is.has(ref) && (lost.length > 0 || old.length === 0)) {
      // A binding to a file that was not there proved nothing.
      const weakens = past.isFile(test.file);
      found.push({ change: "unbound", weakens, message: `It is no longer bound to ${ref}.`, before: ref });
    } else if (lost.length > 0 || past.lost.has(test.file)) {
      const pieces = lost.flatMap(({ file, head, expected }) => (head ? [{ file, piece: head }] : expected));
      const titles = lost.map(({ title }) => title);
      const message = past.lost.has(test.file)
        ? `${ref} changed, and its old text cannot be read.`
        : `${subjectOf(test, titles, old.length)} is gone.`;
      found.push({ change: "test-changed", message, before: linesOf(past, pieces) });
    }
    for (const kind of ["changed", "extended"] as const) {
      const own = differences.filter((difference) => difference.kind === kind);
      if (own.length > 0)
        found.push(
          describe(
            sides,
            subjectOf(
              test,
              own.map(({ title }) => title),
              old.length,
            ),
            own,
          ),
        );
    }
  }
  const bound = [...gained].map(
    (ref): Found => ({ change: "bound", weakens: false, message: `It is bound to ${ref}.`, after: ref }),
  );
  return [...found, ...bound];
}

function mayDiffer({ past, present }: Sides, file: string): Promise<boolean> {
  return past.once(`may differ ${file}`, async () => {
    const isChanged = (path: string): boolean => past.changes.has(path);
    if ([file, present.linkedTo(file) ?? file, ...snapshotsOf(file)].some(isChanged)) return true;
    for (const side of [present, past]) {
      if ((await helpersOf(side, file)).some(isChanged) || (await unparsedHelpers(side, file)).some(isChanged))
        return true;
    }
    return false;
  });
}

async function candidatesOf(present: Project, { subject, tests }: Bound): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const test of tests)
    for (const code of await boundCode(present, subject, test)) candidates.push({ code, ref: printTestRef(test) });
  return candidates;
}

/** The tests that still have their name and their code. None of them is the new form of another that was written alike. */
async function takeUnchanged(
  sides: Sides,
  old: readonly BoundCode[],
  ref: string,
  free: Set<Candidate>,
): Promise<Map<BoundCode, Match>> {
  const byTitle = new Groups<string, Candidate>();
  for (const candidate of free) byTitle.add(candidate.code.title, candidate);
  const matches = new Map<BoundCode, Match>();
  for (const code of old) {
    const own = byTitle.get(code.title)?.filter((each) => each.code.file === code.file && free.has(each));
    const match = await matchOf(sides, code, ref, new Set(own));
    if (!match || match.difference.kind === "changed") continue;
    matches.set(code, match);
    free.delete(match.candidate);
  }
  return matches;
}

/** The bound test that says what an old one said, under any name. Failing that, the one that has its name. */
async function matchOf(sides: Sides, was: BoundCode, ref: string, free: Set<Candidate>): Promise<Match | undefined> {
  const hasMoved = (code: BoundCode): boolean =>
    sides.past.changes.get(was.file) === "removed" && sides.past.changes.get(code.file) === "added";
  const hasName = ({ code }: Candidate): boolean =>
    code.title === was.title &&
    (code.file === was.file || (hasMoved(code) && (was.head !== undefined || nameOf(code.file) === nameOf(was.file))));
  const startsAlike = ({ code }: Candidate): boolean =>
    code.head?.print === was.head?.print && code.statements[0]?.print === was.statements[0]?.print;
  const covering = [...free].filter((each) => each.ref === ref || each.code.only === "" || each.code.only === was.only);

  let changed: Match | undefined;
  let best: Match | undefined;
  for (const candidate of [
    ...covering.filter(hasName),
    ...covering.filter((each) => !hasName(each) && startsAlike(each)),
  ]) {
    const difference = await differenceOf(sides, was, candidate.code);
    if (difference.kind !== "changed") best = { candidate, difference };
    else if (hasName(candidate)) changed ??= { candidate, difference };
    if (best) break;
  }
  best ??= changed;
  if (best) free.delete(best.candidate);
  return best;
}

/** The binding, and which of its tests are meant where it has several. */
function subjectOf(test: TestRef, titles: string[], total: number): string {
  const ref = printTestRef(test);
  const lastOf = (title: string): string =>
    excerpt(title.split(" > ").findLast((part) => part !== "*") ?? "", TITLE_LENGTH);
  const named = [...new Set(titles.map(lastOf))].filter(Boolean);
  if (total === 1 || named.length === 0) return ref;
  const more = named.length > LISTED_TITLES ? ` and ${count(named.length - LISTED_TITLES, "other")}` : "";
  return `${test.file}::${named.slice(0, LISTED_TITLES).join(", ")}${more}`;
}

function describe({ past, present }: Sides, what: string, differences: Difference[]): Found {
  const [before, after] = [differences.flatMap((each) => each.before), differences.flatMap((each) => each.after)];
  const weakens = differences[0]?.kind === "changed";
  const elsewhere = [...new Set([...after, ...before].map(({ file }) => file))].filter(
    (file) => !what.startsWith(file) && present.isFile(file),
  );
  const where = elsewhere.length > 0 ? `, with what it uses in ${elsewhere.slice(0, LISTED_TITLES).join(", ")}` : "";
  return {
    change: "test-changed",
    weakens,
    message: weakens ? `${what} changed${where}.` : `${what} has more statements after its old ones.`,
    path: after[0]?.file,
    line: after[0]?.piece.lines[0],
    before: linesOf(past, before),
    after: linesOf(present, after),
  };
}

/** The lines of some pieces, each once, in the order of their files. */
function linesOf(project: Project, pieces: readonly Used[]): string | undefined {
  const files = new Map<string, Set<number>>();
  for (const { file, piece } of pieces) {
    const lines = files.get(file) ?? new Set<number>();
    for (let line = piece.lines[0]; line <= piece.lines[1]; line++) lines.add(line);
    files.set(file, lines);
  }
  const texts = [...files].flatMap(([file, lines]) => {
    const text = project.once(`lines ${file}`, () => attempt(() => project.readText(file).split("\n")));
    return Array.isArray(text) ? [...lines].sort((a, b) => a - b).map((line) => text[line - 1]) : [];
  });
  return texts.join("\n") || undefined;
}
