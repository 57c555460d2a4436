import { languageOf } from "../../../code/languages.js";
import { isTestFile, isTestSupport } from "../../../code/test-files.js";
import type { Project } from "../../../disk/project.js";
import { Groups } from "../../../text/groups.js";
import { nameOf } from "../../../text/paths.js";
import type { TestRef } from "../../promises/bindings.js";
import { type Declarations, declarationsOf } from "./declarations.js";
import { plainName } from "./names.js";

/** Whether a runner could find tests in a file. */
export function mayHoldTests(path: string): boolean {
  const language = languageOf(path);
  return isTestFile(path) || (language !== undefined && (language.testsInSource || isTestSupport(path)));
}

/** The project's test files, found by the end of their path or by a test that they declare. */
export class TestFiles {
  private readonly byStem = new Groups<string, string>();
  private readonly byBoundName = new Groups<string, string>();
  private index?: { byName: Groups<string, string>; dynamic: [string, Declarations][] };

  constructor(
    private readonly project: Project,
    readonly paths: readonly string[],
    bound: readonly TestRef[],
  ) {
    for (const path of paths) this.byStem.add(withoutExtension(nameOf(path)), path);
    for (const { name, file } of bound) if (name) this.byBoundName.add(plainName(name), file);
  }

  endingIn(tail: string): string[] {
    return (this.byStem.get(withoutExtension(nameOf(tail))) ?? []).filter((path) => `/${path}`.endsWith(`/${tail}`));
  }

  /** As `endingIn`, for a path with no extension, such as a class name gives. */
  withStem(tail: string): string[] {
    return (this.byStem.get(nameOf(tail)) ?? []).filter((path) => `/${withoutExtension(path)}`.endsWith(`/${tail}`));
  }

  /** The files in which a test of this name is bound. */
  boundUnder(name: string): string[] {
    return this.byBoundName.get(name) ?? [];
  }

  /** The files that declare a test of this name, and those that make names at run time. */
  async declaring(name: string): Promise<{ fixed: string[]; dynamic: [string, Declarations][] }> {
    if (!this.index) {
      this.index = { byName: new Groups(), dynamic: [] };
      for (const [at, path] of this.paths.entries()) {
        const declared = await declarationsOf(this.project, path);
        for (const each of declared.names()) this.index.byName.add(each, path);
        if (declared.patterns.length > 0) this.index.dynamic.push([path, declared]);
        await this.project.tick("Reading tests", at, this.paths.length);
      }
    }
    return { fixed: this.index.byName.get(name) ?? [], dynamic: this.index.dynamic };
  }
}

function withoutExtension(path: string): string {
  return path.replace(/\.\w+$/, "");
}
