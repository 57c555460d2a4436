// The projects that are measured. No two files are alike, so no cache can answer for another.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { reviewedState, sealLines } from "../src/anchor/drift/reviewed-state.js";
import { emptyLock, printLock } from "../src/anchor/locks/lock.js";
import { allSubjects } from "../src/anchor/promises/subject.js";
import { recordReports } from "../src/anchor/runs/record.js";
import { Project } from "../src/disk/project.js";
import { serve } from "./timing.js";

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

/** The mean size of each tenth of the TypeScript files in Fission-AI/OpenSpec at f1b521d, in bytes. */
const REAL_SIZES = [600, 1000, 1800, 3400, 5500, 7300, 9700, 13500, 19900, 52400];

export interface Sealing {
  /** Files of a real repository's sizes, in place of ten lines each. */
  realSizes?: boolean;
  /** Another release's bin, which is to bind, seal and record in its own formats. */
  by?: string;
}

/**
 * Each module has a sealed spec and ten source files. One of them is a test, which proves two of its outcomes. All of
 * it is committed.
 */
export function sealedTree(home: string, count: number, { realSizes, by }: Sealing = {}): Promise<string> {
  const root = join(home, `sealed-${count}${realSizes ? "-real" : ""}${by ? "-released" : ""}`);
  return once(root, async () => {
    writeSpecs(root, count);
    write(root, "package.json", '{ "name": "ledgers", "type": "module" }\n');
    const cases: string[] = [];
    for (const at of range(count)) {
      const folder = at === 0 ? "src" : moduleAt(at);
      const sized = (text: string, n: number): string => (realSizes ? grown(text, REAL_SIZES[n] ?? 0, at) : text);
      for (const n of range(FILES_PER_MODULE - 1)) write(root, `${folder}/part${n}.ts`, sized(sourceText(at, n), n));
      const test = `${folder}/ledger.test.ts`;
      const body = (n: number): string => `test("order ${n}", () => total8([${at}, ${n}]));`;
      const text = `import test from "node:test";\nimport { total8 } from "./part8.js";\n${body(0)}\n${body(1)}\n`;
      write(root, test, sized(text, FILES_PER_MODULE - 1));
      for (const n of [0, 1]) cases.push(`<testcase file="${test}" name="order ${n}"/>`);
    }
    const report = (): string[] => {
      write(root, ".aide/local/.gitignore", "*\n");
      write(root, ".aide/local/report.xml", `<testsuite>${cases.join("\n")}</testsuite>`);
      return [".aide/local/report.xml"];
    };
    if (by) await sealThrough(by, root, count, report);
    else await sealAll(root).then(() => recordReports(new Project(root), report()));
    const git = "git -c user.name=Bench -c user.email=bench@example.invalid -c gc.auto=0";
    execSync(`git init -q && git add -A && ${git} commit -qm Ledgers`, { cwd: root });
  });
}

function grown(text: string, size: number, at: number): string {
  let all = text;
  for (let n = 0; all.length < size; n++) {
    all += `
/** Splits the orders of ledger ${at} into those that are due by day ${n}, and those that a clerk must look at first. */
export function due${n}(orders: readonly { id: string; cents: number; day?: number }[], limit = ${at + n}): string[] {
  const late = orders.filter((order) => order.day !== undefined && order.day < ${n});
  if (late.length > limit) {
    throw new RangeError(\`Ledger ${at} has \${late.length} late orders, which is more than a clerk can settle in a day.\`);
  }
  // The largest come first, because they are the ones that the customers ask about.
  return late.sort((a, b) => b.cents - a.cents).map(({ id }) => id);
}
`;
  }
  return all;
}

async function sealThrough(bin: string, root: string, count: number, report: () => string[]): Promise<void> {
  const { call, client } = await serve([bin, "mcp", "--root", root]);
  for (const at of range(count)) {
    const [spec, folder] = at === 0 ? [".", "src"] : [moduleAt(at), moduleAt(at)];
    for (const n of [0, 1]) {
      const tests = [`${folder}/ledger.test.ts::order ${n}`];
      await call("aide_anchor", { operation: "bind", spec, promise: `desired[${n}]`, tests });
    }
    await call("aide_anchor", { operation: "seal", spec, note: "Reviewed." });
  }
  await call("aide_anchor", { operation: "record", reports: report() });
  await client.close();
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
