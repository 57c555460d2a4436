// Runs one configured test command, watched.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestCommand } from "../../schemas/config.js";
import { readingAhead } from "../../src/anchor/runs/read-ahead.js";
import type { Selected } from "../../src/anchor/runs/selection.js";
import {
  type Collected,
  type CommandRun,
  NOTHING_COLLECTED,
  namesFailure,
  type WatchedRun,
} from "../../src/anchor/runs/watched-run.js";
import type { Project } from "../../src/disk/project.js";
import { soundConfig } from "../../src/project/config.js";
import { type Launch, launchOf } from "../../src/runners/index.js";
import type { ReportCase } from "../../src/runners/report.js";
import { Failure } from "../../src/text/failure.js";
import { finishWatching, startWatching } from "../../src/watch/index.js";
import type { Watched } from "../../src/watch/watcher.js";
import { followFile } from "./follow.js";
import { runShell, type ShellResult } from "./shell.js";
import { clearProgress, paint, printableInLine } from "./terminal.js";

export const DEFAULT_TIMEOUT_SECONDS = 600;
const MAX_ERRORS = 10_000_000;
/**
 * Node's runner writes no report if it believes that another run started it. In a hook, git names its repository and
 * index, and a test that runs git elsewhere would write to them.
 */
const NOT_PASSED_ON = /^(NODE_TEST_CONTEXT|GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|OBJECT_DIRECTORY))$/;

export function passedOn(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !NOT_PASSED_ON.test(name)));
}

export interface Running {
  project: Project;
  watched: WatchedRun;
  /** Where the command's own stdout goes. */
  stdout: "stdout" | "stderr";
}

export interface EndedCommand extends CommandRun {
  exitCode: number | null;
  timedOut: boolean;
  /** What to do about the fault. */
  remedy?: string;
}

/** Runs a command for the chosen files, or in full. Nothing, if it runs none of them. */
export async function runTests(
  running: Running,
  test: TestCommand,
  chosen?: readonly Selected[],
): Promise<EndedCommand | undefined> {
  const only = chosen?.map(({ runAs }) => ({ file: runAs }));
  const launch = launchOf(running.project, test, only);
  if (launch.idle) return undefined;
  const ended = await runOnce(running, test, launch);
  if (!launch.partial) return ended;
  const doubt = doubtOfPart(ended, chosen ?? []);
  if (!doubt) return { ...ended, only: new Set(chosen?.map(({ file }) => file)) };
  process.stderr.write(paint.dim(`${printableInLine(doubt)}, so all are run.\n`));
  return runOnce(running, test, launchOf(running.project, test));
}

/** Why a run of some files may have ended otherwise than a run of all. */
function doubtOfPart(ended: EndedCommand, chosen: readonly Selected[]): string | undefined {
  if (ended.timedOut) return undefined;
  // As under a coverage threshold.
  if (ended.fault && !namesFailure(ended)) return "The run of some files failed and named no test";
  const failed = new Set(chosen.filter(({ failing }) => failing).map(({ file }) => file));
  const healed = ended.found.find(
    ({ file, cases }) => failed.has(file) && cases.every(({ status }) => status !== "failed"),
  );
  // Another test file may be what makes it fail.
  return healed && `${healed.file} failed on this same code, and now passes among fewer files`;
}

async function runOnce(running: Running, test: TestCommand, launch: Launch): Promise<EndedCommand> {
  const { project, watched } = running;
  const start = await watched.prepare(test);
  const logs = realpathSync(mkdtempSync(join(tmpdir(), "intentree-watch-")));
  const removeLogs = (): void => rmSync(logs, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", removeLogs);
  try {
    const watching = soundConfig(project).watch;
    const run = {
      command: launch.command,
      cwd: start.folder,
      env: passedOn({ ...process.env, ...launch.env }),
      logs,
      watching,
    };
    const env = await startWatching(project, run);

    const shown = runShown(running, test, launch, { ...run, env });
    const { unreported, ...result } = await (launch.partial ? shown : readingAhead(project.root, start.folder, shown));
    const ended = { ...start, exitCode: result.exitCode, unreported };
    const outcome = await outcomeOf(test, result, () => watched.collect(test, ended));
    const files = [...new Set(outcome.found.map(({ file, ranAs }) => ranAs ?? file))];
    return { test, ...result, ...outcome, observation: await finishWatching(project, { ...run, env }, files) };
  } finally {
    process.off("exit", removeLogs);
    removeLogs();
  }
}

/** Runs the command with its output shown live, also where that goes to a file. */
async function runShown(
  { project, stdout }: Running,
  test: TestCommand,
  launch: Launch,
  { cwd, env, logs }: Watched,
): Promise<ShellResult & { unreported: ReportCase[] }> {
  clearProgress();
  process.stderr.write(paint.dim(`$ ${printableInLine(launch.command)}\n`));
  const stderr = launch.unreported && join(logs, "stderr");
  let errors = "";
  const show = (line: string): boolean => process[stdout].write(launch.display?.(line) ?? line);
  const showError = (line: string): void => {
    if (errors.length < MAX_ERRORS) errors += line;
    process.stderr.write(line);
  };
  const followers = [
    ...(launch.follow ? [followFile(project.systemPath(launch.follow), show)] : []),
    ...(stderr ? [followFile(stderr, showError)] : []),
  ];
  const timeoutMs = (test.timeout_seconds ?? DEFAULT_TIMEOUT_SECONDS) * 1000;
  const options = { cwd: project.systemPath(cwd), env, timeoutMs, stdout, stderr };
  const result = await runShell(launch.command, options).finally(() => {
    for (const stop of followers) stop();
  });
  return { ...result, unreported: result.exitCode === 0 ? [] : (launch.unreported?.(errors) ?? []) };
}

async function outcomeOf(
  { report, timeout_seconds: seconds = DEFAULT_TIMEOUT_SECONDS }: TestCommand,
  { exitCode, timedOut }: ShellResult,
  collect: () => Promise<Collected>,
): Promise<Collected & Pick<EndedCommand, "fault" | "remedy">> {
  if (timedOut) {
    const remedy = "Raise timeout_seconds if it needs longer.";
    return { ...NOTHING_COLLECTED, fault: `timed out after ${seconds} s`, remedy };
  }
  const exit = exitCode === 0 ? undefined : `exited with ${exitCode ?? "a signal"}`;
  try {
    const collected = await collect();
    if (collected.reports.length > 0) return { ...collected, fault: exit };
    const remedy = exit ? "Its output above says why." : "Check that its reporter writes there.";
    return { ...collected, fault: `${exit ? `${exit}, ` : ""}wrote no new report at ${report}`, remedy };
  } catch (error) {
    // One command's bad report must not cost the others their results.
    if (!(error instanceof Failure) || error.code === "cancelled") throw error;
    const fault = `${exit ? `${exit}, ` : ""}left a report that cannot be used`;
    return { ...NOTHING_COLLECTED, fault, remedy: error.message };
  }
}
