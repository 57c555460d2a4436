import { availableParallelism } from "node:os";
import type { Finding } from "../../../schemas/strengths.js";
import { type Plan, planOf, touchedClaims } from "../../../src/anchor/challenge/plan.js";
import { promiseNamed } from "../../../src/anchor/locks/writer.js";
import { packSubject, specSubject } from "../../../src/anchor/promises/subject.js";
import { subjectsAt } from "../../../src/anchor/promises/subjects-at.js";
import type { Claim } from "../../../src/anchor/proof/strength/store.js";
import { claimsOf, type Strengthened, withFinding } from "../../../src/anchor/proof/strength/strength.js";
import { saveCaches } from "../../../src/disk/cache/derived.js";
import type { Project } from "../../../src/disk/project.js";
import { CONFIG_PATH, soundConfig } from "../../../src/project/config.js";
import { noTestsHint } from "../../../src/runners/index.js";
import { Failure } from "../../../src/text/failure.js";
import { count, excerpt } from "../../../src/text/phrases.js";
import { specNamedBy } from "../../../src/tree/modules.js";
import { succeeded } from "../../../tools/envelope.js";
import { runTrials } from "../challenge/session.js";
import { EXIT, type Invocation } from "../invocation.js";
import { paint, print, printableInLine, showProgress } from "../terminal.js";
import { findingLines, STRENGTH_MARKS, strengthTally } from "../views/strengths.js";

const DEFAULT_BUDGET_SECONDS = 600;
const INTERRUPTED = 130;

interface Row extends Strengthened {
  spec: string;
  pack?: string;
  promise: string;
  text: string;
  /** It was not run again, since nothing that it depends on has changed. */
  remembered?: true;
}

export async function run(invocation: Invocation): Promise<number> {
  const flags = invocation.flags as { base?: string; pack?: string; budget?: string; jobs?: string; again?: boolean };
  const seconds = positive("--budget", flags.budget, DEFAULT_BUDGET_SECONDS);
  const jobs = Math.ceil(positive("--jobs", flags.jobs, availableParallelism()));
  const project = invocation.project();
  if (soundConfig(project).tests.length === 0)
    throw new Failure("invalid_config", `${CONFIG_PATH} names no test command.`, noTestsHint(project));

  const named = await claimsNamed(project, invocation.input, flags.pack);
  const bound = named.filter(({ tests }) => tests.length > 0);
  const plans: Plan[] = [];
  for (const claim of flags.base === undefined ? bound : await touchedClaims(project, bound, flags.base))
    plans.push(await planOf(project, claim));
  saveCaches(project.root);

  const rows = new Map<Plan, Row>();
  const note = (plan: Plan, finding: Finding, remembered?: true): void => {
    const row = { ...rowOf(project, plan.claim, finding), remembered };
    rows.set(plan, row);
    if (!invocation.json) print(rowLines(printableInLine(row)).join("\n"));
    showProgress(`Challenging promises: ${rows.size} of ${plans.length}`);
  };
  for (const plan of plans) if (plan.known && !flags.again) note(plan, plan.known, true);

  // A written fault asks the sharper question in fewer runs, so a short budget goes to those first.
  const open = plans.filter((plan) => !rows.has(plan));
  open.sort((a, b) => Number(b.claim.faults.length > 0) - Number(a.claim.faults.length > 0));
  const stop = new AbortController();
  const timer = setTimeout(
    () => stop.abort("budget"),
    Math.min(Math.max(seconds - process.uptime(), 0) * 1000, 2 ** 31 - 1),
  );
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort("interrupt"));
  showProgress(`Challenging promises: ${rows.size} of ${plans.length}`);
  const { runs, leftOut } = await runTrials(project.root, open, { jobs, signal: stop.signal, onFinding: note }).finally(
    () => clearTimeout(timer),
  );

  const isInterrupted = stop.signal.reason === "interrupt";
  const cause = isInterrupted ? "It was interrupted" : `The budget of ${seconds} s ran out`;
  const unfinished = plans.filter((plan) => !rows.has(plan));
  const promises = plans.map(
    (plan) => rows.get(plan) ?? rowOf(project, plan.claim, { strength: "untried", reason: `${cause} first.` }),
  );
  const strengths: Partial<Record<Row["strength"], number>> = {};
  for (const { strength } of promises) strengths[strength] = (strengths[strength] ?? 0) + 1;
  const unbound = named.length - bound.length;
  const warnings = [
    ...(unfinished.length > 0
      ? [`${cause}, and left ${count(unfinished.length, "promise")} untried. Run it again to go on.`]
      : []),
    ...(leftOut.length > 0
      ? [`The scratch copy left out what git ignores and is too large: ${leftOut.join(", ")}.`]
      : []),
  ];
  const ok = !strengths.weak;
  const idle =
    flags.base === undefined || bound.length === 0
      ? "No promise there has a bound test."
      : "The change touches no bound promise.";
  const tally = `${strengthTally(strengths)}  ${paint.dim(`in ${count(runs, "run")}${unbound > 0 ? `; ${unbound} unbound` : ""}`)}`;
  const text = [...printableInLine(warnings).map(paint.yellow), promises.length > 0 ? tally : idle];
  print(
    invocation.json
      ? JSON.stringify(succeeded({ ok, strengths, promises, unbound, unfinished: unfinished.length, runs, warnings }))
      : text.join("\n"),
  );
  return isInterrupted ? INTERRUPTED : ok ? EXIT.success : EXIT.failure;
}

function positive(flag: string, given: string | undefined, usual: number): number {
  const value = given === undefined ? usual : Number(given);
  if (value > 0) return value;
  throw new Failure("validation_error", `${flag} has to be a number above zero.`, `The default is ${usual}.`);
}

/** With `--pack`, the one positional is the promise. */
async function claimsNamed(
  project: Project,
  input: Record<string, unknown>,
  pack: string | undefined,
): Promise<Claim[]> {
  const { spec, promise = pack === undefined ? undefined : spec } = input as { spec?: string; promise?: string };
  if (pack === undefined && promise === undefined) {
    const subjects = await subjectsAt(project, spec === undefined ? undefined : project.existingPath(spec));
    return subjects.flatMap((subject) => claimsOf(project, subject));
  }
  const subject =
    pack === undefined ? specSubject(project, specNamedBy(project, spec ?? ".")) : await packSubject(project, pack);
  const wanted = promise === undefined ? undefined : promiseNamed(subject, promise);
  return claimsOf(project, subject).filter((claim) => claim.promise === (wanted ?? claim.promise));
}

function rowOf(project: Project, claim: Claim, finding: Finding): Row {
  const { subject, promise } = claim;
  const pack = subject.spec ? undefined : subject.name;
  return { spec: subject.name, pack, promise: promise.id, text: promise.text, ...withFinding(project, claim, finding) };
}

function rowLines(row: Row): string[] {
  const { strength, spec, promise, text, remembered } = row;
  const head = `${STRENGTH_MARKS[strength](strength.padEnd(9))} ${paint.bold(`${spec} ${promise}`)} ${excerpt(text, 140)}`;
  return [remembered ? `${head} ${paint.dim("(remembered)")}` : head, ...findingLines(row).map((line) => `  ${line}`)];
}
