import type { Step, Word } from "./command-line.js";
import type { Folder } from "./folder.js";
import type { CUT_OFF, Report, ReportCase } from "./report.js";

/** A test file. With `names`, as bindings give them, its other tests may be left out. */
export interface Chosen {
  file: string;
  names?: string[];
}

/** A command for the config. */
export interface Found {
  runner: string;
  folder: Folder;
  command: string;
  report: string;
  addReporter?: true;
}

export interface Runner {
  /** The commands that run the tests of a project. */
  propose(root: Folder): Found[];
  narrowing?: Narrowing;
  /** Reads the runner's own output, where that is not JUnit XML. Gives nothing for text of another kind. */
  read?(text: string): Report | typeof CUT_OFF | undefined;
  /** One line of that output as a person would read it. */
  display?(line: string): string;
  /** The failures that a command tells only on stderr, and leaves out of a report that it writes itself. */
  unreported?(stderr: string): ReportCase[];
}

/** How to run only some files, by editing the runner's step of a command. */
interface Narrowing {
  files: RegExp;
  startedBy(words: readonly string[]): boolean;
  /** The step's new words; nothing if it cannot be narrowed. `chosen` are from `folder`, in which the command runs. */
  narrow(step: Step, chosen: readonly Chosen[], folder: Folder): (Word | string)[] | typeof IDLE | undefined;
}

/** The step runs none of the chosen files. */
export const IDLE = "idle";

/** The function of each chosen test, as `test_sum` for `TestCart::test_sum[1]`. Nothing if a whole file is wanted. */
export function functionNames(chosen: readonly Chosen[]): string[] | undefined {
  const names = chosen.flatMap(({ names }) => (names?.length ? names : ""));
  const functions = names.map(
    (name) =>
      name
        .replace(/(\[| with data set ).*/s, "")
        .split(/::| > /)
        .at(-1) ?? "",
  );
  return functions.every((name) => /^\w+$/.test(name)) ? [...new Set(functions)] : undefined;
}

/** A runner that package.json starts. probes/arguments.cjs has the rest of it: what is done inside its process. */
export interface ScriptRunner {
  name: string;
  startedBy(words: readonly string[]): boolean;
  /** The command for a package whose scripts start no runner, if the package uses this one. */
  direct(folder: Folder, exec: string): string | undefined;
  /** The name of its report, and the flags that make it write one. Nothing if its own words would clash with them. */
  reporting?(words: readonly string[], folder: Folder): { report: string; flags: string[] } | undefined;
}
