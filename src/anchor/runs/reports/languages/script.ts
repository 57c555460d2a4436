// JavaScript's and TypeScript's tests have titles in suites, and so have Dart's.
import { packageDirOf } from "../../../../code/manifests.js";
import type { ReportCase } from "../../../../runners/report.js";
import { declaredName } from "../case-names.js";
import type { Declarations } from "../declarations.js";
import type { Locator } from "../locator.js";
import { fitsPattern, isHookTitle, partsOf, plainName, splitName, type TestName } from "../names.js";
import type { Naming } from "./naming.js";

export const script: Naming = { files: /\.[cm]?[jt]sx?$/, hasTitles: true, nameOf, sourcesOf };
export const dart: Naming = { files: /\.dart$/, hasTitles: true, nameOf };

function nameOf(each: ReportCase, declared: Declarations): TestName {
  if (each.titled) return { parts: [...each.suites, each.name] };
  const classes = each.classname === each.name || isNoTitle(each.classname) ? [] : partsOf(each.classname);
  // A hook that fails takes its suite with it.
  if (each.status === "failed" && isHookTitle(each.name)) return { parts: classes, variant: ` ${each.name}` };
  const around =
    classes.length > 0 ? classes : each.suites.filter((suite) => each.classname === "test" || !isNoTitle(suite));
  const inSuites = (parts: string[]): string[] =>
    parts[0] === around[0] && parts.length > 1 ? parts : [...around, ...parts];
  return declaredName(each, declared, inSuites) ?? { parts: inSuites(withNameApart(splitName(each), declared)) };
}

/** Parts in which the last may still hold a suite whose title was made at run time. */
function withNameApart(parts: string[], { fixed }: Declarations): string[] {
  const [whole, last = ""] = [plainName(...parts), parts.at(-1)];
  const test = fixed.find(
    ({ dynamic, suites, name }) =>
      dynamic && last.endsWith(` ${name}`) && fitsPattern(whole, plainName(...suites, name)),
  );
  return test ? [...parts.slice(0, -1), last.slice(0, -test.name.length - 1), test.name] : parts;
}

/** Reporters put the file, or a word of their own, where a suite's title would stand. */
function isNoTitle(label: string): boolean {
  return /^(test|pytest|undefined)?$/.test(label) || script.files.test(label) || dart.files.test(label);
}

/** A test that ran from a build, as `dist/cart.test.js`, is that of the source whose path ends most like it. */
function sourcesOf(file: string, { project, testFiles }: Locator): string[] | undefined {
  if (!/\.[cm]?js$/.test(file) || testFiles.endingIn(file).includes(file) || !project.isIgnored(file)) return undefined;
  const parts = file.replace(/\.\w+$/, "").split("/");
  const home = packageDirOf(project, file);
  const isBeside = (source: string): boolean => script.files.test(source) && packageDirOf(project, source) === home;
  return parts
    .map((_, at) => testFiles.withStem(parts.slice(at).join("/")).filter(isBeside))
    .find((found) => found.length > 0);
}
