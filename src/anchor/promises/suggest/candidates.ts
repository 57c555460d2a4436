// The tests and suites of one file, as things that a promise could be bound to.

import type { TestFact } from "../../../code/facts.js";
import { Groups } from "../../../text/groups.js";
import { type Declarations, isTemplate } from "../../runs/reports/declarations.js";
import { namesOf, plainName } from "../../runs/reports/names.js";
import { printTestRef } from "../bindings.js";
import { citationsIn } from "./citations.js";
import { denies } from "./denial.js";
import { add, Rarity, type Words, wordsOf } from "./words.js";

const SUITE_WORD = 0.6;
/** A suite scores the mean of its tests and a bonus for covering more, so it wins only if most of them fit. */
const SUITE_BONUS = { perTest: 0.08, most: 0.4 };

export interface Candidate {
  /** As `bind` takes it. */
  test: string;
  words: Words;
  /** Whether its name says that something does not happen. */
  denies: boolean;
}

export interface DeclaredTest {
  test: string;
  /** Its suites, then its own name. */
  parts: string[];
}

/**
 * Those that could be bound by name. One whose name has no letter in the source, as in a loop over a table, could be any
 * test. A suite that holds only such tests takes their place.
 */
export function declaredTests(file: string, facts: readonly TestFact[], declared: Declarations): DeclaredTest[] {
  const isNameless = (fact: TestFact): boolean => isTemplate(fact) && !/\p{L}/u.test(fact.name);
  const written = facts.filter(({ todo, fails }) => !todo && !fails);
  const named = written.filter((fact) => !isNameless(fact));
  // A test may be the suite of its subtests.
  const covered = new Set(
    named.flatMap(({ suites, name }) => [...suites, name].map((_, at, parts) => plainName(...parts.slice(0, at + 1)))),
  );
  return written.flatMap((fact): DeclaredTest[] => {
    const { name, suites } = fact;
    // A suite whose name is made at run time is called something else in the report.
    const fixed = suites.slice(suites.findLastIndex((suite) => suite.includes("*")) + 1);
    if (!isNameless(fact)) {
      const spelled = declared.named(name).length > 1 ? [...fixed, name].join(" > ") : name;
      return [{ test: printTestRef({ file, name: spelled }), parts: [...suites, name] }];
    }
    if (fixed.length === 0 || covered.has(plainName(...suites))) return [];
    covered.add(plainName(...suites));
    return [{ test: printTestRef({ file, name: fixed.join(" > ") }), parts: suites }];
  });
}

export function candidatesIn(file: string, tests: readonly DeclaredTest[], rarity: Rarity): Candidate[] {
  const suites = new Map<string, { parts: string[]; members: Candidate[] }>();
  const counted = tests.map(({ test, parts }) => {
    return { test, parts, counts: wordsOf(parts.slice(0, -1), SUITE_WORD, wordsOf(parts.slice(-1))) };
  });
  const inFile = new Rarity(counted.map(({ counts }) => counts));
  const singles = counted.map(({ test, parts, counts }) => {
    const words = add(rarity.weigh(counts, inFile), citationsIn(parts));
    const candidate = { test, words, denies: denies(parts.at(-1) ?? "") };
    for (let depth = 1; depth < parts.length; depth++) {
      const path = parts.slice(0, depth);
      const suite = suites.get(plainName(...path)) ?? { parts: path, members: [] };
      suites.set(plainName(...path), suite);
      suite.members.push(candidate);
    }
    return candidate;
  });

  const bearers = new Groups<string, string[]>();
  for (const { parts } of [...tests, ...suites.values()]) bearers.add(plainName(...parts.slice(-1)), parts);
  // A name that a test has too means that test, as it does for one with subtests in Go.
  const taken = new Set(tests.flatMap(namesOf));
  const groups = [...suites].flatMap(([whole, { parts, members }]) => {
    if (members.length < 2 || taken.has(whole) || whole.includes("*")) return [];
    const own = parts.at(-1) ?? "";
    const name = bearers.get(plainName(own))?.length === 1 ? own : parts.join(" > ");
    const words: Words = new Map();
    const bonus = Math.min(SUITE_BONUS.perTest * members.length, SUITE_BONUS.most);
    for (const member of members) add(words, member.words, (1 + bonus) / members.length);
    return [{ test: printTestRef({ file, name }), words, denies: members.every((member) => member.denies) }];
  });
  return [...singles, ...groups];
}
