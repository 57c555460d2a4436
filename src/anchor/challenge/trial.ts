// The challenge of one promise: a control run, then its faults one at a time.
import type { Finding, Survivor } from "../../../schemas/strengths.js";
import { breaksSyntax } from "../../code/faults/faults.js";
import type { Project } from "../../disk/project.js";
import { describeFault, place } from "../proof/strength/faults.js";
import { describeSurvivor } from "../proof/strength/strength.js";
import type { Fault } from "./fault.js";
import { Candidates } from "./generated.js";
import type { Plan } from "./plan.js";
import type { Outcome, Rig, Run } from "./rig.js";
import { witnessOf } from "./witness.js";

/** A run with a fault is taken to hang once it has had this much longer than the control. */
const PATIENCE = { times: 3, plusMs: 10_000 };
/** No language loads this. */
const CANARY = "\u0001 }{ )( broken by intentree challenge\n";
/** What a run fails with when a run in another copy has taken its port. */
const CONTENDED = /EADDRINUSE|address already in use/i;
const NO_EDITS: ReadonlyMap<string, string> = new Map();
const WRITE_ONE = "Write a fault for it with `intentree anchor fault`.";

interface TrialResult extends Finding {
  /** A run beside it may be the cause, so it is worth one more try alone. */
  contended?: true;
}

const untried = (reason: string): Finding => ({ strength: "untried", reason });

export class Trial {
  private narrow = true;
  private timeoutMs: number | undefined;
  private contended = false;
  private readonly canaries = new Map<string, boolean>();

  constructor(
    private readonly project: Project,
    private readonly plan: Plan,
    /** Asked for only if there is something to run. */
    private readonly rig: () => Promise<Rig>,
  ) {}

  async run(): Promise<TrialResult> {
    const { tests, faults } = this.plan.claim;
    const gone = tests.find(({ file }) => !this.project.isFile(file));
    if (gone) return untried(`${gone.file} is gone.`);
    const finding = faults.length > 0 ? await this.written() : await this.generated();
    return this.contended ? { ...finding, contended: true } : finding;
  }

  private async written(): Promise<Finding> {
    const doubts: string[] = [];
    const faults: Fault[] = [];
    for (const written of this.plan.claim.faults) {
      const { file, find, replace, line = 1, lost } = place(this.project, written);
      const before = lost ? "" : this.project.readText(file);
      const fault = {
        survivor: { file, line, edit: describeFault(written) },
        text: before.replace(find, () => replace),
      };
      if (lost) doubts.push(`A written fault cannot be applied: ${lost}`);
      else if (await breaksSyntax(file, before, fault.text))
        doubts.push(showsNothing(fault, `${file} does not parse.`));
      else faults.push(fault);
    }
    const failure = faults.length > 0 ? await this.control() : undefined;
    if (failure) return failure;

    const survived: Survivor[] = [];
    const notes = new Set<string>();
    for (const fault of faults) {
      const { outcome, cause } = await this.withFault(fault);
      if (outcome === "broken") doubts.push(showsNothing(fault, cause));
      if (outcome === "unsteady") doubts.push(isUnsteady(fault, cause));
      if (outcome !== "passed") continue;
      const { file } = fault.survivor;
      const isRun = await this.runsCopyOf(file);
      if (!isRun && this.plan.loads.has(file)) doubts.push(runsAnother(file));
      else survived.push(fault.survivor);
      if (!isRun && !this.plan.loads.has(file)) notes.add(`They never load ${file}: they mock it, or test other code.`);
    }
    if (survived.length > 0) return { strength: "weak", survived, reason: [...notes].join(" ") || undefined };
    return doubts[0] ? untried(doubts[0]) : { strength: "guarded" };
  }

  private async generated(): Promise<Finding> {
    const candidates = await Candidates.of(this.project, this.plan.claim);
    if (candidates.isEmpty)
      return untried(`It has no written fault, and none can be generated in the code that it governs. ${WRITE_ONE}`);

    // Tracing is no fault, so a pass is the control. Each function that it logs is shown to run from the copy.
    const tracing = await this.start(await candidates.traced((await this.rig()).log));
    const isTraced = tracing.outcome === "passed";
    if (isTraced) this.allowTime(tracing);
    const failure = isTraced ? undefined : await this.control();
    if (failure) return failure;
    const faults = candidates.faults(isTraced ? tracing.reached : undefined);
    if (faults.length === 0) {
      const file = candidates.faults(undefined)[0]?.survivor.file;
      const cause = file
        ? `They may mock ${file}, or load it from a build or an install.`
        : "They may test nothing of it.";
      return untried(`Its tests enter no function of its code in the scratch copy. ${cause} ${WRITE_ONE}`);
    }

    const survived: Survivor[] = [];
    for (const fault of faults) {
      const { outcome, cause } = await this.withFault(fault);
      if (outcome === "unsteady") return untried(isUnsteady(fault, cause));
      if (outcome === "failed" || outcome === "timed-out") return { strength: "sensitive" };
      if (outcome === "passed") survived.push(fault.survivor);
    }
    if (!survived[0]) return untried(`Each generated fault stopped the code from loading or compiling. ${WRITE_ONE}`);
    if (!isTraced && !(await this.runsCopyOf(survived[0].file))) return untried(runsAnother(survived[0].file));
    return { strength: "weak", survived };
  }

  /** The finding, if the tests do not pass with no fault. */
  private async control(): Promise<Finding | undefined> {
    let run = await this.start(NO_EDITS);
    if (run.outcome !== "passed" && run.outcome !== "timed-out" && this.plan.claim.tests.some(({ name }) => name)) {
      // A test may need those before it in its file.
      this.narrow = false;
      run = await this.start(NO_EDITS);
    }
    this.allowTime(run);
    if (run.outcome === "passed") return undefined;
    this.contended = run.outcome !== "broken" || CONTENDED.test(run.cause ?? "");
    return untried(`Its tests do not pass in the scratch copy with no fault. ${run.cause}`);
  }

  private allowTime({ ms }: Run): void {
    this.timeoutMs = ms * PATIENCE.times + PATIENCE.plusMs;
  }

  /** A failure counts only if it is repeated, and the code that holds the fault runs. */
  private async withFault({ survivor: { file, line }, text }: Fault): Promise<Outcome> {
    const first = await this.withText(file, text);
    if (first.outcome !== "failed") return first;
    const { log } = await this.rig();
    const witness = await witnessOf(file, text, line, log);
    let second = await this.withText(file, witness?.text ?? text);
    if (witness && second.outcome !== "passed" && !(second.outcome === "failed" && witness.ran(second.reached))) {
      // Either the fault or the tracing is why nothing was logged. The sound code, traced, tells which.
      const sound = await witnessOf(file, this.project.readText(file), line, log);
      const control = sound && (await this.withText(file, sound.text));
      if (control?.outcome === "passed" && sound?.ran(control.reached))
        return { outcome: "broken", cause: `${file} did not load or compile. ${first.cause}` };
      second = await this.withText(file, text);
    }
    if (second.outcome === "failed" || second.outcome === "timed-out") return second;
    this.contended = true;
    return { outcome: "unsteady", cause: first.cause };
  }

  private async withText(file: string, text: string): Promise<Run> {
    const edits = new Map([[file, text]]);
    let run = await this.start(edits);
    if (run.outcome === "timed-out" && (await this.needsMoreTime(file))) run = await this.start(edits);
    this.contended ||= CONTENDED.test(run.cause ?? "");
    return run;
  }

  /** Any edit may start a build that the control was spared, and the machine may have grown busy. Neither is a hang. */
  private async needsMoreTime(file: string): Promise<boolean> {
    const allowed = this.timeoutMs ?? 0;
    this.timeoutMs = undefined;
    const run = await this.start(new Map([[file, `${this.project.readText(file)}\n`]]));
    this.allowTime(run);
    return run.outcome === "passed" && run.ms * PATIENCE.times > allowed;
  }

  /** Whether the tests notice when the copy's file is destroyed. */
  private async runsCopyOf(file: string): Promise<boolean> {
    if (!this.canaries.has(file))
      this.canaries.set(file, (await this.start(new Map([[file, CANARY]]))).outcome !== "passed");
    return this.canaries.get(file) === true;
  }

  private async start(edits: ReadonlyMap<string, string>): Promise<Run> {
    const { claim, shares } = this.plan;
    return (await this.rig()).run({
      tests: claim.tests,
      shares,
      edits,
      narrow: this.narrow,
      timeoutMs: this.timeoutMs,
    });
  }
}

function isUnsteady({ survivor }: Fault, cause = ""): string {
  return `With the fault at ${describeSurvivor(survivor)}, its tests failed in one run and not in the next, so they may be flaky. ${cause}`;
}

function showsNothing({ survivor }: Fault, cause = ""): string {
  return `The fault at ${describeSurvivor(survivor)}, stops the tests from running, and so shows nothing. ${cause}`;
}

function runsAnother(file: string): string {
  return `Its tests pass even with the scratch copy's ${file} destroyed, so they do not run the copy. They may load a build that the test command does not make, an installed package, or the original by a link or by its whole path.`;
}
