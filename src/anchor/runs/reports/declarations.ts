import { factsIfReadable, type TestFact } from "../../../code/facts.js";
import { hasSubtestPaths } from "../../../code/languages.js";
import type { Project } from "../../../disk/project.js";
import { Groups } from "../../../text/groups.js";
import { fitsPattern, namesOf, plainName } from "./names.js";

export function declarationsOf(project: Project, path: string): Promise<Declarations> {
  return project.once(
    `declarations ${path}`,
    async () => new Declarations((await factsIfReadable(project, path))?.tests ?? [], hasSubtestPaths(path)),
  );
}

/** Whether a part of its own name is known only when it runs. */
export function isTemplate({ dynamic, name }: TestFact): boolean {
  return !!dynamic && name.includes("*");
}

/** The tests that one file declares. */
export class Declarations {
  readonly fixed: TestFact[];
  readonly patterns: string[];
  /** Those that are known to fail. */
  readonly failing: TestFact[];
  private readonly byName = new Groups<string, TestFact>();

  /** `slashed` also knows a subtest by its path. */
  constructor(
    readonly tests: readonly TestFact[],
    slashed = false,
  ) {
    this.fixed = tests.filter((test) => !isTemplate(test));
    this.patterns = tests.filter(isTemplate).map((test) => plainName(test.name));
    this.failing = tests.filter(({ fails }) => fails);
    for (const test of this.fixed) {
      const parts = [...test.suites, test.name];
      for (const name of new Set([...namesOf({ parts }), ...(slashed ? [parts.join("/")] : [])])) {
        this.byName.add(name, test);
      }
    }
  }

  /** Those that a name means, whole or as the last part after its suites. */
  named(name: string): TestFact[] {
    return this.byName.get(plainName(name)) ?? [];
  }

  /** Whether the source has a test with just these suites and this name. */
  hasExactly(parts: string[]): boolean {
    const whole = plainName(...parts);
    return this.named(whole).some(({ suites, name }) => plainName(...suites, name) === whole);
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  /** Whether a test whose name is made at run time could have this one. */
  mayName(name: string): boolean {
    return this.patterns.some((pattern) => fitsPattern(plainName(name), pattern));
  }
}
