// The projects that are measured. No two files are alike, so no cache can answer for another.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { emptyLock, printLock } from "../src/anchor/lock.js";
import { recordReports } from "../src/anchor/results/record.js";
import { reviewedState, sealLines } from "../src/anchor/reviewed-state.js";
import { allSubjects } from "../src/anchor/subject.js";
import { Project } from "../src/project/project.js";

const OUTCOMES = [0, 1, 2, 3, 4, 5];
const PER_AREA = 100;
const FILES_PER_MODULE = 10;

export const moduleAt = (at: number): string => `src/area${Math.floor(at / PER_AREA)}/module${at}`;
const outcome = (at: number, n: number): string => `return order ${n} of ledger ${at} with its total in whole cents`;
const range = (length: number): number[] => Array.from({ length }, (_, at) => at);

function write(root: string, path: string, text: string): void {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

/** A tree is made once in its folder, so that a kept folder can be measured again. */
async function once(root: string, make: () => unknown): Promise<string> {
  if (existsSync(`${root}.done`)) return root;
  await make();
  writeFileSync(`${root}.done`, "");
  return root;
}

function specText(scope: string, at: number): string {
  const list = (numbers: number[]): string => numbers.map((n) => `    - Calls ${outcome(at, n)}.`).join("\n");
  return `---
scope: ${scope}
description: Keeps the orders of ledger ${at}.
intent: >
  Clerks look up any order of ledger ${at} and can trust its total.
outcomes:
  desired:
${list(OUTCOMES.slice(0, 4))}
  undesired:
${list(OUTCOMES.slice(4))}
---

## Context

Ledger ${at} is read far more often than it is written.

## Strategy

Totals are kept in cents, so that no sum is ever rounded twice.
`;
}

/** `count` specs, the root's among them. */
function writeSpecs(root: string, count: number): void {
  write(root, ".aide/intent.aide", specText(".", 0));
  for (const at of range(count).slice(1)) write(root, `${moduleAt(at)}/.aide`, specText(moduleAt(at), at));
}

export function specTree(home: string, count: number): Promise<string> {
  const root = join(home, `specs-${count}`);
  return once(root, () => {
    writeSpecs(root, count);
    for (const at of range(count).slice(1)) write(root, `${moduleAt(at)}/ledger.ts`, sourceText(at, 0));
  });
}

export function openSpecTree(home: string, count: number): Promise<string> {
  const root = join(home, `openspec-${count}`);
  return once(root, () => {
    for (const at of range(count)) {
      const requirements = OUTCOMES.map(
        (n) =>
          `### Requirement: Order ${n}\nCalls SHALL ${outcome(at, n)}.\n\n#### Scenario: Found\n- **WHEN** asked\n- **THEN** it answers\n`,
      );
      const purpose = `Clerks look up any order of ledger ${at} and can trust its total.`;
      const text = `# Ledger ${at}\n\n## Purpose\n${purpose}\n\n## Requirements\n${requirements.join("\n")}`;
      write(root, `openspec/specs/ledger-${at}/spec.md`, text);
    }
  });
}

/** Each module has a sealed spec and ten source files. One of them is a test, which proves two of its outcomes. */
export function sealedTree(home: string, count: number): Promise<string> {
  const root = join(home, `sealed-${count}`);
  return once(root, async () => {
    writeSpecs(root, count);
    write(root, "package.json", '{ "name": "ledgers", "type": "module" }\n');
    const cases: string[] = [];
    for (const at of range(count)) {
      const folder = at === 0 ? "src" : moduleAt(at);
      for (const n of range(FILES_PER_MODULE - 1)) write(root, `${folder}/part${n}.ts`, sourceText(at, n));
      const test = `${folder}/ledger.test.ts`;
      const body = (n: number): string => `test("order ${n}", () => total8([${at}, ${n}]));`;
      write(
        root,
        test,
        `import test from "node:test";\nimport { total8 } from "./part8.js";\n${body(0)}\n${body(1)}\n`,
      );
      for (const n of [0, 1]) cases.push(`<testcase file="${test}" name="order ${n}"/>`);
    }
    await sealAll(root);
    write(root, ".aide/local/report.xml", `<testsuite>${cases.join("\n")}</testsuite>`);
    await recordReports(new Project(root), [".aide/local/report.xml"]);
  });
}

function sourceText(at: number, n: number): string {
  const before = n === 0 ? "" : `import { total${n - 1} } from "./part${n - 1}.js";\n\n`;
  return `${before}export interface Order${n} {
  id: number;
  lines: number[];
}

/** The total of an order in ledger ${at}. */
export function total${n}(lines: number[]): number {
  const sum = lines.reduce((all, line) => all + line, ${at});
  return ${n === 0 ? "sum" : `sum + total${n - 1}(lines.slice(1))`};
}
`;
}

/** Writes the locks in one pass: ten thousand calls, each synced to disk, would take longer than the benchmark. */
async function sealAll(root: string): Promise<void> {
  const project = new Project(root);
  for (const subject of await allSubjects(project)) {
    const test = subject.folder === "." ? "src/ledger.test.ts" : "./ledger.test.ts";
    const bind = subject.promises
      .slice(0, 2)
      .map(({ key, wording, text }, n) => ({ bind: key, wording, text, tests: [`${test}::order ${n}`] }));
    const sealed = sealLines(subject, await reviewedState(project, subject, emptyLock()), "Reviewed.");
    write(
      root,
      subject.lockPath,
      printLock({ ...emptyLock(), ...sealed, bind }, ({ wording }) => wording),
    );
  }
}
