// Values that outlast a call, and a process. One is computed again only when something that it read has changed, and
// what depends on it only if it then comes out differently.
import { shortHash } from "../../text/hash.js";
import type { Project } from "../project.js";
import { ignoreRulesIn } from "../walk/ignore-rules.js";
import { Ledger } from "./ledger.js";
import { type Input, UNREPEATABLE } from "./sources.js";
import { dropUnsureNames, sweep } from "./sweep.js";
import { Trace } from "./trace.js";

type Compute<T> = (project: Project, name: string) => T | Promise<T>;

const computations = new Map<string, Compute<unknown>>();
const revisions = new WeakMap<Trace, Revision>();
/** For each root, the ledger as the last call leaves it. Calls take turns. */
const ledgers = new Map<string, Promise<Ledger | undefined>>();

/**
 * Makes `compute` remembered by its name whenever it is called within `incrementally`. It writes nothing, reads only
 * through `project`, shares values only through `project.once`, and awaits one thing at a time. Its value survives JSON.
 */
export function remembered<T>(kind: string, compute: Compute<T>): (project: Project, name?: string) => Promise<T> {
  computations.set(kind, compute);
  return async (project, name = "") => {
    const revision = project.trace && revisions.get(project.trace);
    return revision ? (revision.recall(`${kind} ${name}`) as Promise<T>) : compute(project, name);
  };
}

/** Runs `work` with all that is remembered. That takes a `stat` of each file, so it suits work on the whole project. */
export async function incrementally<T>(project: Project, work: () => Promise<T>): Promise<T> {
  const before = ledgers.get(project.root);
  let pass = (_ledger?: Ledger): void => {};
  ledgers.set(project.root, new Promise((resolve) => (pass = resolve)));
  let next: Ledger | undefined;
  try {
    const kept = await before;
    // Git's exclude files may lie outside the root, so they are no sources.
    const setting = `${process.arch} ${process.version} ${ignoreRulesIn(project, ".").key}`;
    const ledger = kept?.setting === setting ? kept : Ledger.open(`${shortHash(project.root)}/ledger`, setting);
    const trace = new Trace(ledger, (path) => project.entry(path), project.startedAt);
    const revision = new Revision(project, trace, await sweep(project, ledger.sources, trace.folders));
    revisions.set(trace, revision);
    const value = await project.traced(trace, work);
    next = revision.close();
    return value;
  } finally {
    // After a failure the rows in memory are newer than the steps, so the next call starts from the saved ledger.
    pass(next);
  }
}

/** One call's work on a ledger. A suspect step that still holds is entered again, and all suspects are then dropped. */
class Revision {
  private readonly ledger: Ledger;
  private readonly suspects: Uint8Array;
  private readonly confirmed = new Map<number, number | undefined>([[UNREPEATABLE, undefined]]);

  constructor(
    private readonly project: Project,
    private readonly trace: Trace,
    private readonly changed: ReadonlySet<Input>,
  ) {
    this.ledger = trace.ledger;
    this.suspects = this.ledger.reachedBy(changed);
  }

  async recall(key: string): Promise<unknown> {
    const known = await this.known(key);
    const [step, value] = known === undefined ? await this.compute(key) : [known, this.valueAt(known)];
    this.trace.rely(step);
    return value;
  }

  /** The ledger for the next call, if it can be trusted. */
  close(): Ledger | undefined {
    if (this.trace.tangled) return undefined;
    dropUnsureNames(this.project, this.ledger.sources, this.trace.folders);
    return this.ledger.drop(this.suspects) ? this.ledger.save() : this.ledger;
  }

  private known(key: string): Promise<number | undefined> | number | undefined {
    const step = this.ledger.find(key);
    return step !== undefined && this.suspects[step] ? this.confirm(step) : step;
  }

  private valueAt(step: number): unknown {
    const json = this.ledger.jsonOf(step).toString();
    return json ? JSON.parse(json) : undefined;
  }

  private async compute(key: string): Promise<[step: number, value: unknown]> {
    const compute = computationOf(key) as Compute<unknown>;
    let read = new Set<Input>();
    const value = await this.trace.during(
      () => compute(this.project, key.slice(key.indexOf(" ") + 1)),
      (inputs) => (read = inputs),
    );
    return [this.ledger.add(read, key, JSON.stringify(value)), value];
  }

  /** The step that takes a suspect's place, if none of its inputs differs. They are tried in the order of their reading. */
  private async confirm(step: number): Promise<number | undefined> {
    if (this.confirmed.has(step)) return this.confirmed.get(step);
    // Always waiting keeps a long chain of steps off the stack.
    await this.project.tick("Looking for changes");
    const inputs = this.ledger.inputsOf(step);
    for (const [at, input] of inputs.entries()) {
      if (input < 0 ? !this.changed.has(input) : !this.suspects[input]) continue;
      const now = input < 0 ? undefined : await this.equalOf(input);
      if (now === undefined) {
        this.confirmed.set(step, undefined);
        return undefined;
      }
      inputs[at] = now;
    }
    const renewed = this.ledger.add(inputs, this.ledger.keyOf(step), this.ledger.jsonOf(step));
    this.confirmed.set(step, renewed);
    return renewed;
  }

  /** A current step with the same value as a suspect. */
  private async equalOf(step: number): Promise<number | undefined> {
    const key = this.ledger.keyOf(step);
    if (key === undefined) return this.confirm(step);
    if (!computationOf(key)) return undefined;
    const now = (await this.known(key)) ?? (await this.compute(key))[0];
    return this.ledger.jsonOf(now).equals(this.ledger.jsonOf(step)) ? now : undefined;
  }
}

/** Nothing where the module that defines it has not been loaded. */
function computationOf(key: string): Compute<unknown> | undefined {
  return computations.get(key.slice(0, key.indexOf(" ")));
}
