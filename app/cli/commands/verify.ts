import type { TestCommand } from "../../../schemas/config.js";
import { WatchedRun } from "../../../src/anchor/results/watched-run.js";
import { saveCaches } from "../../../src/project/cache.js";
import { CONFIG_PATH, soundConfig } from "../../../src/project/config.js";
import { Failure } from "../../../src/project/errors.js";
import type { Project } from "../../../src/project/project.js";
import { projectStatus, proofTotals } from "../../../src/status/status.js";
import { succeeded } from "../../../tools/envelope.js";
import { EXIT, type Invocation } from "../invocation.js";
import { runShell } from "../shell.js";
import { clearProgress, paint, print, printable } from "../terminal.js";
import { entryLines, proofLine, recordLines } from "../views/proofs.js";

const DEFAULT_TIMEOUT_SECONDS = 600;

interface CommandOutcome {
  command: string;
  exitCode: number | null;
  /** Why the command does not count as a success. */
  problem?: string;
}

export async function run(invocation: Invocation): Promise<number> {
  const project = invocation.project();
  const { tests } = soundConfig(project);
  if (tests.length === 0) {
    const hint =
      "Add `tests: [{command, report}]`, where the command writes JUnit XML to the report. `intentree init` proposes one.";
    throw new Failure("invalid_config", `${CONFIG_PATH} names no test command.`, hint);
  }

  const watched = await WatchedRun.begin(project);
  const commands: CommandOutcome[] = [];
  for (const test of tests) commands.push(await runCommand(project, watched, test, invocation.json));
  const recorded = await watched.finish();
  const status = await projectStatus(project);
  saveCaches(project.root);

  const ok = recorded.failed === 0 && commands.every((each) => !each.problem);
  const proofs = proofTotals(status);
  const broken = status.entries.filter((each) => each.tier === 1);
  const problems = commands.flatMap(({ command, problem }) =>
    problem ? [paint.red(printable(`${command} ${problem}`))] : [],
  );
  const text = [
    "",
    ...problems,
    ...recordLines(printable(recorded)),
    ...entryLines(printable(broken)),
    proofLine(proofs),
  ];
  print(invocation.json ? JSON.stringify(succeeded({ ok, commands, ...recorded, proofs })) : text.join("\n"));
  return ok ? EXIT.success : EXIT.failure;
}

async function runCommand(
  project: Project,
  watched: WatchedRun,
  test: TestCommand,
  json: boolean,
): Promise<CommandOutcome> {
  const { command, report, timeout_seconds: seconds = DEFAULT_TIMEOUT_SECONDS } = test;
  const start = await watched.prepare(test);
  clearProgress();
  process.stderr.write(paint.dim(`$ ${printable(command)}\n`));
  const cwd = project.systemPath(start.folder);
  const { exitCode, timedOut } = await runShell(command, {
    cwd,
    timeoutMs: seconds * 1000,
    stdout: json ? "stderr" : "stdout",
  });
  if (timedOut)
    return { command, exitCode, problem: `timed out after ${seconds} s. Raise timeout_seconds if it needs longer.` };
  try {
    if ((await watched.collect(test, start)) === 0) {
      return {
        command,
        exitCode,
        problem: `wrote no new report at ${report}. Check that its JUnit reporter writes there.`,
      };
    }
  } catch (error) {
    // One command's bad report must not cost the others their results.
    if (!(error instanceof Failure)) throw error;
    return { command, exitCode, problem: `left a report that cannot be used: ${error.message}` };
  }
  return { command, exitCode, problem: exitCode === 0 ? undefined : `exited with ${exitCode ?? "a signal"}.` };
}
