import { count } from "../../text/phrases.js";
import type { FoundReport } from "./report-files.js";

const MAX_WARNINGS = 20;

export interface Recorded {
  reports: string[];
  /** The cases in the reports, and how many of them passed, failed and were skipped. */
  tests: number;
  passed: number;
  failed: number;
  skipped: number;
  /** How many now stand as results. */
  recorded: number;
  warnings: string[];
  /** What could not be made sure of, though the results count. */
  caveats: string[];
}

export function summarize(
  reports: readonly FoundReport[],
  { recorded, warnings, caveats }: Pick<Recorded, "recorded" | "warnings" | "caveats">,
): Recorded {
  const cases = reports.flatMap((report) => report.cases).filter((each) => !each.isSuite);
  const having = (status: string): number => cases.filter((each) => each.status === status).length;
  const more = warnings.length - MAX_WARNINGS;
  return {
    reports: reports.map((report) => report.path),
    tests: cases.length,
    passed: having("passed"),
    failed: having("failed"),
    skipped: having("skipped"),
    recorded: Math.min(recorded, cases.length),
    warnings:
      more > 0 ? [...warnings.slice(0, MAX_WARNINGS), `${count(more, "more warning")} of these kinds.`] : warnings,
    caveats,
  };
}

/** Several runs as one. */
export function addUp(all: readonly Recorded[]): Recorded {
  const sum = (field: "tests" | "passed" | "failed" | "skipped" | "recorded"): number =>
    all.reduce((total, each) => total + each[field], 0);
  const join = (field: "reports" | "warnings" | "caveats"): string[] => [
    ...new Set(all.flatMap((each) => each[field])),
  ];
  return {
    reports: join("reports"),
    tests: sum("tests"),
    passed: sum("passed"),
    failed: sum("failed"),
    skipped: sum("skipped"),
    recorded: sum("recorded"),
    warnings: join("warnings"),
    caveats: join("caveats"),
  };
}
