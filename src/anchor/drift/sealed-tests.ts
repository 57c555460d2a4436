// How a seal records the bound tests. They answer for a change inside function bodies only while they are the same.
import { hash } from "node:crypto";
import type { Piece } from "../../code/test-code/model.js";
import type { Project } from "../../disk/project.js";
import type { Lock } from "../locks/lock.js";
import { bindingsOf, testsOf } from "../promises/bindings.js";
import { type BoundCode, boundCode } from "../promises/bound-code.js";
import type { Promised, Subject } from "../promises/subject.js";

/** 24 bits. A mark that matches by chance only spares a review. */
const MARK_LENGTH = 4;

/** A mark for each bound test and each of its snapshots, in one string. */
export async function testMarks(project: Project, subject: Subject, lock: Lock): Promise<string> {
  const marks = new Set<string>();
  for (const [promise, tests] of await testsByPromise(project, subject, lock)) {
    for (const test of tests) for (const mark of await marksOf(promise, test, test.statements.length)) marks.add(mark);
    await project.tick("Reading tests");
  }
  return [...marks].sort().join("");
}

/** Whether each promise still has the tests that a seal saw. More tests, and statements after the old ones, do no harm. */
export async function hasSealedTests(project: Project, subject: Subject, lock: Lock): Promise<boolean> {
  // A seal that recorded no tests keeps the rule under which it was made.
  if (lock.seal.some(({ proofs }) => proofs === undefined)) return true;
  const seals = lock.seal.map(({ proofs = "" }) => proofs.match(new RegExp(`.{${MARK_LENGTH}}`, "g")) ?? []);
  const sealed = new Set<string>(seals.flat());
  const kept = new Set<string>();
  const byPromise = await testsByPromise(project, subject, lock);
  for (const promise of subject.promises) {
    const own: string[] = [];
    for (const test of byPromise.get(promise) ?? []) {
      for (let count = test.statements.length; count >= 0; count--) {
        const marks = await marksOf(promise, test, count);
        if (!sealed.has(marks[0] ?? "")) continue;
        own.push(...marks);
        break;
      }
      await project.tick("Reading tests");
    }
    if (own.length === 0) return false;
    for (const mark of own) kept.add(mark);
  }
  return seals.some((marks) => marks.every((mark) => kept.has(mark)));
}

async function testsByPromise(project: Project, subject: Subject, lock: Lock): Promise<Map<Promised, BoundCode[]>> {
  const byPromise = new Map<Promised, BoundCode[]>();
  for (const [promise, lines] of bindingsOf(subject, lock).of) {
    const tests: BoundCode[][] = [];
    for (const test of testsOf(subject, lines)) tests.push(await boundCode(project, subject, test));
    byPromise.set(promise, tests.flat());
  }
  return byPromise;
}

/** The mark of a test as far as its first statements, then those of what it expects. */
async function marksOf({ wording }: Promised, test: BoundCode, count: number): Promise<string[]> {
  // The last name in an import outlasts a move of the module.
  const spell = ({ print, from = "" }: Piece): string => print + from.replace(/\S*[/\\]/g, "");
  const own = [...(test.head ? [test.head] : []), ...test.statements.slice(0, count)].map(spell);
  const used = (await test.uses(count)).map(({ piece }) => spell(piece)).sort();
  const texts = [[...own, "", ...used].join("\n"), ...test.expected.map(({ piece }) => piece.print)];
  return texts.map((text) => hash("sha256", wording + text, "base64url").slice(0, MARK_LENGTH));
}
