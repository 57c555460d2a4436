// A script may start a JavaScript runner at any depth, so flags are added inside the runner's own process.
import type { TestCommand } from "../../schemas/config.js";
import { packageFile } from "../disk/installation.js";
import { escapeRegExp, type Step, textsOf } from "./command-line.js";
import type { Folder } from "./folder.js";
import { runnerOf } from "./javascript.js";
import { filesToIgnore, mocha } from "./mocha.js";
import type { Chosen } from "./runner.js";

/** Windows allows a variable no more. */
const MAX_PLAN_LENGTH = 32_000;

/** What probes/arguments.cjs is asked to do. Each path is from `folder`, which is a system path. */
interface Plan {
  folder: string;
  /** A `*` stands for a name of each runner's own. */
  report?: string;
  /** A report that is newer than this was written earlier in the same command. */
  started?: number;
  files?: string[];
  /** A regular expression for the tests' names. */
  names?: string;
  /** The other test files, for Mocha. */
  ignore?: string[];
}

/** The environment that adds a reporter, narrows the run to `chosen`, or both. */
export function preloading(
  test: TestCommand,
  folder: Folder,
  steps: readonly Step[],
  chosen?: readonly Chosen[],
): { env: Record<string, string>; partial: boolean } {
  const runners = steps.flatMap((step) => runnerOf(step) ?? []);
  const whole: Plan = {
    folder: folder.project.systemPath(folder.path),
    ...(test.add_reporter && { report: test.report, started: Date.now() }),
  };
  const files = chosen && !checksCoverage(folder, steps) ? chosen.map(({ file }) => file) : undefined;
  const ignore = files && (runners.length === 0 || runners.includes(mocha)) ? filesToIgnore(folder, files) : undefined;
  const narrowed = JSON.stringify({ ...whole, files, names: chosen && namePattern(chosen), ignore } satisfies Plan);
  const partial = !!files && narrowed.length <= MAX_PLAN_LENGTH;
  // Mocha takes one reporter, and would show no progress without ours.
  if (!partial && !test.add_reporter && !runners.includes(mocha)) return { env: {}, partial };
  const preload = `--require ${JSON.stringify(packageFile("probes/arguments.cjs"))}`;
  const env = {
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${preload}`.trim(),
    INTENTREE_ARGUMENTS: partial ? narrowed : JSON.stringify(whole),
  };
  return { env, partial };
}

/** A part of the tests would miss the threshold of a tool that wraps the runner. */
function checksCoverage(folder: Folder, steps: readonly Step[]): boolean {
  const words = steps.flatMap(textsOf);
  if (!words.some((word) => /^(c8|nyc)$/.test(word))) return false;
  const settings = folder.files(0).filter((file) => /^(\.?(c8|nyc)(rc|\.config)|package\.json)/.test(file));
  return /check-?coverage|--100|["']100["']/i.test([...words, ...settings.map((file) => folder.text(file))].join(" "));
}

/** The last part of each name, which stands in a test's full name however a runner joins that. */
function namePattern(chosen: readonly Chosen[]): string | undefined {
  const parts = chosen
    .flatMap(({ names }) => (names?.length ? names : ""))
    .map(
      (name) =>
        name
          .split(/ > | › |::/)
          .at(-1)
          ?.trim() ?? "",
    );
  // A template stands for names that only the run will tell.
  if (parts.some((part) => part === "" || /[%$*]/.test(part))) return undefined;
  return [...new Set(parts)].map((part) => escapeRegExp(part).replace(/\s+/g, String.raw`\s+`)).join("|");
}
