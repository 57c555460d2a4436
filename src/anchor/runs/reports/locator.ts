// The ways from a path or a class in a report to the project's files.
import type { Project } from "../../../disk/project.js";
import type { ReportCase } from "../../../runners/report.js";
import { attempt } from "../../../text/failure.js";
import { childOf, joinPath, withSlashes } from "../../../text/paths.js";
import { declarationsOf } from "./declarations.js";
import { namingOf } from "./languages/index.js";
import { spellingsOf, splitName } from "./names.js";
import type { TestFiles } from "./test-files.js";

/** Where a case came from. If two files fit, both are given: a guess could prove a promise with another file's test. */
export interface Location {
  files: string[];
  /** The case is the file itself, as when it failed to load. */
  whole?: boolean;
  /** It concerns every one of the files, as when their package did not compile. */
  all?: boolean;
  /** It was found by its name alone. */
  byName?: boolean;
}

export const SOURCE_PATH =
  /[^.\\/]\.([cm]?[jt]sx?|py|go|rs|java|kt|swift|dart|phpt?|rb|cs|vue|svelte|exs|feature|bats)$/;

export class Locator {
  /** `bases` are the folders that the report's relative paths may start from, the likeliest first. */
  constructor(
    readonly project: Project,
    readonly testFiles: TestFiles,
    readonly bases: readonly string[],
  ) {}

  /** The path that a case gives for its file, be it in place of a class or a suite. */
  pathIn({ file, classname, suites, name }: ReportCase): string | undefined {
    if (file && SOURCE_PATH.test(file)) return file;
    // Some reporters repeat the name as the class, and then it is a title.
    const labels = [classname, ...suites.toReversed()].filter((label) => label !== name || label === suites[0]);
    // A package may end in `.js` too. But a test file that is gone is still a path, or its cases would pass for another's.
    const isOfTests = /[._](test|spec)\.|(^|[\\/])(__)?tests?(__)?[\\/]/;
    return labels.find((label) => SOURCE_PATH.test(label) && (isOfTests.test(label) || this.filesAt(label).length > 0));
  }

  /** The place of a case that gives this path. */
  async inFile(path: string, each: ReportCase): Promise<Location> {
    const given = this.filesAt(path);
    const [only = ""] = given.length === 1 ? given : [];
    const files = await this.narrow(namingOf(only).sourcesOf?.(only, this) ?? given, each);
    const isNamedForFile = SOURCE_PATH.test(each.name) && this.filesAt(each.name).some((file) => files.includes(file));
    return { files, whole: each.whole || isNamedForFile };
  }

  filesAt(given: string): string[] {
    const { project, bases } = this;
    const path = withSlashes(given);
    if (/^(\/|[a-z]:\/|file:)/i.test(path)) {
      const here = attempt(() => project.path(path));
      if (typeof here === "string") return project.isFile(here) ? [here] : [];
      // It ran in another checkout, as on a CI machine. The longest end of the path that exists here is the file.
      const parts = path.split("/").slice(-40);
      const tails = parts.map((_, at) => parts.slice(at).join("/"));
      const found = tails
        .flatMap((tail) => bases.map((base) => joinPath(base, tail)))
        .find((file) => project.isFile(file));
      return found ? [found] : [];
    }
    const found = bases.map((base) => joinPath(base, path)).find((file) => project.isFile(file));
    return found ? [found] : this.testFiles.endingIn(joinPath(path));
  }

  /** `tests.test_cart.TestTotal`, `com.shop.CartTest$Empty` and `Shop\Tests\CartTest` each spell out a path. */
  filesOfClass(label: string): string[] {
    if (!/^[\p{L}\d_.\\$-]+$/u.test(label)) return [];
    const { testFiles, bases } = this;
    const parts = (label.split("$")[0] ?? "").split(/[.\\]/).slice(-40);
    for (let end = parts.length; end > 0; end--) {
      const stem = parts.slice(0, end).join("/");
      const files = testFiles.withStem(stem).filter((file) => namingOf(file).classIs);
      const exact = bases.map((base) => files.filter((file) => file.startsWith(`${childOf(base, stem)}.`)));
      if (files.length > 0) return exact.find((found) => found.length > 0) ?? files;
    }
    for (let start = 1; start < parts.length; start++) {
      const files = testFiles.withStem(parts.slice(start).join("/")).filter((file) => namingOf(file).classIs === "end");
      if (files.length > 0) return files;
    }
    return [];
  }

  /** Those of several files that declare a case's test, or all of them if none does. */
  async narrow(files: string[], each: ReportCase): Promise<string[]> {
    if (files.length < 2) return files;
    const name = splitName(each).at(-1) ?? "";
    const declaring: string[] = [];
    for (const file of files) {
      const declared = await declarationsOf(this.project, file);
      if (spellingsOf(each).some((spelling) => declared.named(spelling).length > 0) || declared.mayName(name))
        declaring.push(file);
    }
    return declaring.length > 0 ? declaring : files;
  }
}
