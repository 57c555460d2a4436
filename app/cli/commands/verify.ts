import { fstatSync } from "node:fs";
import type { TestCommand } from "../../../schemas/config.js";
import { subjectsAt } from "../../../src/anchor/promises/subjects-at.js";
import { boundFiles, leftToBuild, type Selected, shareOut } from "../../../src/anchor/runs/selection.js";
import { addUp, type Recorded } from "../../../src/anchor/runs/summary.js";
import { namesFailure, WatchedRun } from "../../../src/anchor/runs/watched-run.js";
import { saveCaches } from "../../../src/disk/cache/derived.js";
import type { Project } from "../../../src/disk/project.js";
import { CONFIG_PATH, soundConfig } from "../../../src/project/config.js";
import { noTestsHint } from "../../../src/runners/index.js";
import { projectStatus, proofTotals } from "../../../src/status/status.js";
import { Failure } from "../../../src/text/failure.js";
import { succeeded } from "../../../tools/envelope.js";
import { EXIT, type Invocation } from "../invocation.js";
import { paint, print, printableInLine } from "../terminal.js";
import { type EndedCommand, runTests } from "../test-run.js";
import { entryLines, failureLines, proofLine, recordLines } from "../views/proofs.js";

/** A run can make other results stale, as when it builds. They are run in turn, so many times. */
const MAX_ROUNDS = 3;

interface Round {
  ended: EndedCommand[];
  recorded: Recorded;
}

export async function run(invocation: Invocation): Promise<number> {
  const project = invocation.project();
  const { tests } = soundConfig(project);
  if (tests.length === 0)
    throw new Failure("invalid_config", `${CONFIG_PATH} names no test command.`, noTestsHint(project));
  const given = invocation.input.path as string | undefined;
  const path = given === undefined ? undefined : project.existingPath(given);
  const stale = invocation.flags.stale === true;
  const stdout = invocation.json ? "stderr" : "stdout";

  const rounds: Round[] = [];
  const tried = new Set<string>();
  if (!stale && path === undefined)
    rounds.push(await runRound(project, stdout, new Map(tests.map((test) => [test, undefined]))));
  while ((stale || path !== undefined) && rounds.length < MAX_ROUNDS) {
    const bound = await boundFiles(project, await subjectsAt(project, path), stale || rounds.length > 0);
    const left = stale && rounds.length === 0 ? await leftToBuild(project, bound) : new Set();
    const files = bound.filter(({ file }) => !tried.has(file) && !left.has(file));
    if (files.length === 0) break;
    const round = await runRound(project, stdout, shareOut(project, tests, files));
    rounds.push(round);
    for (const { file } of [...files, ...round.ended.flatMap(({ found }) => found)]) tried.add(file);
    if (round.ended.some((each) => each.fault && !(left.size > 0 && namesFailure(each)))) break;
  }

  const status = await projectStatus(project);
  saveCaches(project.root);
  const ended = rounds.flatMap((round) => round.ended);
  const recorded = addUp(rounds.map((round) => round.recorded));
  const commands = ended.map(({ test: { command }, exitCode, fault, remedy }) => ({
    command,
    exitCode,
    problem: fault && `${fault}.${remedy ? ` ${remedy}` : ""}`,
  }));
  const ok = recorded.failed === 0 && commands.every((each) => !each.problem);
  const proofs = proofTotals(status);
  const idle = stale
    ? "Nothing to run: no bound test is stale, unrun or failing."
    : "Nothing to run: no test is bound there.";
  const text = [
    ...(rounds.length > 0 ? [""] : []),
    ...failureLines(printableInLine(ended.flatMap(({ found }) => found.map(({ file, cases }) => ({ file, cases }))))),
    ...commands.flatMap(({ command, problem }) =>
      problem ? [paint.red(printableInLine(`${command} ${problem}`))] : [],
    ),
    ...(rounds.length > 0 ? recordLines(printableInLine(recorded)) : [idle]),
    ...entryLines(printableInLine(status.entries.filter((each) => each.tier === 1))),
    proofLine(proofs),
  ];
  print(invocation.json ? JSON.stringify(succeeded({ ok, commands, ...recorded, proofs })) : text.join("\n"));
  return ok ? EXIT.success : EXIT.failure;
}

async function runRound(
  project: Project,
  stdout: "stdout" | "stderr",
  shares: ReadonlyMap<TestCommand, Selected[] | undefined>,
): Promise<Round> {
  const watched = await WatchedRun.begin(project);
  const logs = ownLogs(project, watched.before.files);
  const ended: EndedCommand[] = [];
  for (const [test, chosen] of shares) {
    const command = await runTests({ project, watched, stdout }, test, chosen);
    if (command) ended.push(command);
  }
  return { ended, recorded: await watched.finish(ended, logs) };
}

/** The files to which this process's output is redirected, as in `intentree verify > out.txt`. */
function ownLogs(project: Project, files: readonly string[]): string[] {
  const inodes = [1, 2].map((descriptor) => fstatSync(descriptor)).flatMap((stat) => (stat.isFile() ? [stat.ino] : []));
  return inodes.length > 0 ? files.filter((path) => inodes.includes(project.stat(path)?.inode ?? -1)) : [];
}
