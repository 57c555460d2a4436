import type { TestCommand } from "../../schemas/config.js";
import type { Project } from "../disk/project.js";
import { isGlob } from "../disk/walk/globs.js";
import { isWithin, joinPath, relativeTo } from "../text/paths.js";
import { forCmd } from "./cmd.js";
import { outputsOf, stepsOf, textsOf, withWords } from "./command-line.js";
import { Folder } from "./folder.js";
import { runnerOf } from "./javascript.js";
import { fansOut, stepsThroughScripts } from "./package-scripts.js";
import { preloading } from "./preload.js";
import { type Chosen, IDLE, type Runner } from "./runner.js";
import { RUNNERS, runnerNamedBy } from "./runners.js";

export interface Launch {
  command: string;
  /** To be merged over the process's own. */
  env: Record<string, string>;
  /** Some of the command's tests may be left out. It may still run more than was asked for. */
  partial: boolean;
  /** The command runs none of the chosen files, so there is no need to start it. If started, it runs in full. */
  idle?: true;
  /** The file, from the project's root, to which the command redirects its output. */
  follow?: string;
  /** What to show for one line of `follow`, with its line end. Go's lines are JSON. */
  display?: (line: string) => string;
  /** Reads from its stderr the failures that its report leaves out. */
  unreported?: Runner["unreported"];
}

/** How to start a configured command, in full or for only some test files, which are from the project's root. */
export function launchOf(project: Project, test: TestCommand, only?: readonly Chosen[]): Launch {
  const launch = narrowed(project, test, only);
  return process.platform === "win32" ? { ...launch, command: forCmd(launch.command) } : launch;
}

function narrowed(project: Project, test: TestCommand, only?: readonly Chosen[]): Launch {
  const { command } = test;
  const folder = new Folder(project, joinPath(test.cwd ?? "."));
  const chosen = only
    ?.filter(({ file }) => isWithin(file, folder.path))
    .map((each) => ({ ...each, file: relativeTo(folder.path, each.file) }));
  const steps = stepsOf(command);
  const runs = steps.flatMap((step) => {
    const runner = runnerNamedBy(step);
    return runner ? { step, runner } : [];
  });
  const [run] = runs;
  const isRedirected = run && outputsOf(run.step).some((path) => joinPath(path) === joinPath(test.report));
  const shown = isRedirected
    ? { follow: joinPath(folder.path, test.report), display: run.runner.display }
    : { unreported: run?.runner.unreported };
  const whole: Launch = { command, env: {}, partial: false, ...shown };

  const scriptSteps = stepsThroughScripts(command, folder);
  // A step that leaves the folder may run any file, and a second runner may run those that the first does not.
  const staysHere = !scriptSteps.some((step) => textsOf(step).some(leavesFolder));
  if (test.add_reporter || scriptSteps.some((step) => runnerOf(step) || fansOut(textsOf(step)))) {
    const own = staysHere && !run ? chosen?.filter(({ file }) => !isOfAnotherRunner(file)) : undefined;
    const launch = { ...whole, ...preloading(test, folder, scriptSteps, own?.length ? own : undefined) };
    // A glob may take in the report of a runner that another step starts.
    const reportsOwnOnly = test.add_reporter || !isGlob(test.report);
    return own?.length === 0 && reportsOwnOnly ? { ...launch, idle: true } : launch;
  }
  const narrowing = run?.runner.narrowing;
  if (!chosen || !run || !narrowing || runs.length > 1 || !staysHere || steps.some((step) => textsOf(step)[0] === "cd"))
    return whole;
  const own = chosen.filter(({ file }) => narrowing.files.test(file));
  const words = own.length > 0 ? narrowing.narrow(run.step, own, folder) : IDLE;
  if (words === IDLE) return { ...whole, idle: true };
  return words ? { ...whole, command: withWords(command, run.step, words), partial: true } : whole;
}

function isOfAnotherRunner(file: string): boolean {
  return RUNNERS.some(({ narrowing }) => narrowing?.files.test(file));
}

/** Whether a word names a path above the command's folder, other than a report's or a program's. */
function leavesFolder(word: string): boolean {
  return /(^|=)\.\.(\/|$)/.test(word) && !/\.aide\/|node_modules\/|\.venv\/|\.(xml|json|[cm]?[jt]s)$/.test(word);
}
