// What an earlier call worked out, and from what.
import { deserialize, serialize } from "node:v8";
import { readCacheBytes, writeCacheBytes } from "../cache.js";
import { type Input, placeOf, type SourceColumns, Sources, UNREPEATABLE } from "./sources.js";

/** A small change to a large ledger is quicker to work out again than to save. */
const WORTH_SAVING = 1 / 50;

/**
 * A step is one computation. It comes after all of its inputs. One with a key is remembered, with its value as JSON,
 * and the others only pass their inputs on.
 */
interface StepColumns {
  /** The inputs of all steps, end to end, and where each step's begin. */
  inputs: Input[];
  starts: number[];
  keys: (string | undefined)[];
  values: (string | undefined)[];
}

const noSteps = (): StepColumns => ({ inputs: [], starts: [0, 0], keys: [undefined], values: [undefined] });

export class Ledger {
  private readonly byKey = new Map<string, number>();
  private saved: number;

  /** `setting` is what every step depends on without reading it. */
  private constructor(
    private readonly name: string,
    readonly setting: string,
    readonly sources = new Sources(),
    private readonly steps = noSteps(),
  ) {
    steps.keys.forEach((key, step) => void (key !== undefined && this.byKey.set(key, step)));
    this.saved = this.size;
  }

  static open(name: string, setting: string): Ledger {
    const bytes = readCacheBytes(name);
    const [stored, columns, steps] = bytes ? (deserialize(bytes) as [string, SourceColumns, StepColumns]) : [];
    return stored === setting ? new Ledger(name, setting, new Sources(columns), steps) : new Ledger(name, setting);
  }

  get size(): number {
    return this.steps.keys.length;
  }

  find(key: string): number | undefined {
    return this.byKey.get(key);
  }

  keyOf(step: number): string | undefined {
    return this.steps.keys[step];
  }

  valueOf(step: number): string | undefined {
    return this.steps.values[step];
  }

  inputsOf(step: number): Input[] {
    return this.steps.inputs.slice(this.steps.starts[step], this.steps.starts[step + 1]);
  }

  add(own: Iterable<Input>, key?: string, value?: string): number {
    const { inputs, starts, keys, values } = this.steps;
    for (const input of own) inputs.push(input);
    starts.push(inputs.length);
    values.push(value);
    if (key !== undefined) this.byKey.set(key, keys.length);
    return keys.push(key) - 1;
  }

  /** Marks each step that one of the changed sources reaches. */
  reachedBy(changed: ReadonlySet<Input>): Uint8Array {
    const { inputs, starts } = this.steps;
    const reached = new Uint8Array(this.size);
    const isChanged = new Uint8Array(this.sources.columns.paths.length * 2);
    for (const source of changed) isChanged[~source] = 1;
    reached[UNREPEATABLE] = 1;
    for (let step = 1, at = 0; step < reached.length; step++) {
      for (const end = starts[step + 1] as number; at < end; at++) {
        const input = inputs[at] as Input;
        if (input < 0 ? isChanged[~input] : reached[input]) reached[step] = 1;
      }
    }
    return reached;
  }

  /** Forgets the marked steps, and says whether enough has changed since the last save for another. */
  drop(marked: Uint8Array): boolean {
    const { keys, values } = this.steps;
    for (let step = marked.indexOf(1); step >= 0; step = marked.indexOf(1, step + 1)) {
      const key = keys[step];
      if (key !== undefined && this.byKey.get(key) === step) this.byKey.delete(key);
      keys[step] = undefined;
      values[step] = undefined;
    }
    return this.size - this.saved > this.saved * WORTH_SAVING;
  }

  /** Saves a copy with only what the remembered steps need, and gives that copy. */
  save(): Ledger {
    const { inputs, starts, keys, values } = this.steps;
    const needed = new Uint8Array(this.size);
    const places = new Uint8Array(this.sources.columns.paths.length);
    for (let step = this.size - 1; step > 0; step--) {
      if (keys[step] !== undefined) needed[step] = 1;
      for (let at = starts[step] as number; needed[step] && at < (starts[step + 1] as number); at++) {
        const input = inputs[at] as Input;
        if (input < 0) places[placeOf(input)] = 1;
        else needed[input] = 1;
      }
    }

    const [sources, movedPlaces] = this.sources.only(places);
    const copy = new Ledger(this.name, this.setting, sources);
    const movedSteps = new Int32Array(this.size);
    const moved = (input: Input): Input =>
      input < 0
        ? input + 2 * (placeOf(input) - (movedPlaces[placeOf(input)] as number))
        : (movedSteps[input] as number);
    for (let step = 1; step < this.size; step++) {
      if (needed[step]) movedSteps[step] = copy.add(this.inputsOf(step).map(moved), keys[step], values[step]);
    }
    copy.saved = copy.size;
    writeCacheBytes(this.name, () => serialize([this.setting, sources.columns, copy.steps]));
    return copy;
  }
}
