import type { TestFact } from "../../../../code/facts.js";
import type { Report, ReportCase } from "../../../../runners/report.js";
import type { Declarations } from "../declarations.js";
import { fitsPattern } from "../names.js";
import { type CaseResult, type Naming, namesNoClass } from "./naming.js";

const FIRST_CASE = /^\[1\]|^repetition 1 of/;

export const java: Naming = { files: /\.java$/, classIs: "path", fits: namesNoClass, resultsOf };
export const kotlin: Naming = { files: /\.kts?$/, classIs: "end", resultsOf };

/**
 * Gradle lists a parametrised case as `[1] 4`, without its method. Where several methods fit, a pass counts for each,
 * since a failure of any is among the same cases and makes them all ambiguous.
 */
function resultsOf(found: CaseResult, each: ReportCase, declared: Declarations, { cases }: Report): CaseResult[] {
  const methods = methodsDisplayedAs(each, declared);
  const named = methods.map(({ suites, name }) => ({ ...found, parts: [...suites, name], variant: ` ${each.name}` }));
  if (named.length < 2) return named.length > 0 ? named : [found];
  const firsts = cases.filter(({ name, classname }) => classname === each.classname && FIRST_CASE.test(name));
  if (found.status === "passed" && firsts.length >= methods.length) return named;
  const message = "the report lists its cases without their method, and another test's have the same form.";
  return [found, ...named.map((result) => ({ ...result, status: "ambiguous" as const, message }))];
}

/** The methods of its class to which a case may belong that is listed under a display name alone. */
function methodsDisplayedAs({ name, classname }: ReportCase, declared: Declarations): TestFact[] {
  if (declared.named(name.split(/[[(]/)[0] ?? "").length > 0) return [];
  const owner = classname.split(/[.$]/).at(-1);
  const fitting = declared.tests.filter(
    ({ caseName, suites }) => caseName && fitsPattern(name, caseName) && owner === suites.at(-1),
  );
  const exact = fitting.filter(({ caseName }) => caseName === name);
  return exact.length > 0 ? exact : fitting;
}
