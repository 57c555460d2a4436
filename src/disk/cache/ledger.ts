// What an earlier call worked out, and from what.

import { type Numbers, numbersOf, packed, Texts, unpacked } from "./columns.js";
import { readCacheParts, writeCacheParts } from "./files.js";
import { type Input, placeOf, SOURCE_PARTS, Sources, UNREPEATABLE } from "./sources.js";

/** A small change to a large ledger is quicker to work out again than to save. */
const WORTH_SAVING = 1 / 50;

/**
 * A step is one computation. It comes after all of its inputs. One with a key is remembered, with its value as JSON,
 * and the others only pass their inputs on.
 */
export class Ledger {
  /** The inputs of all steps, end to end, and where each step's end. */
  private readonly inputs: Numbers<Int32Array>;
  private readonly ends: Numbers<Int32Array>;
  /** Empty for a step with no key. */
  private readonly keys: string[];
  private readonly values: Texts;
  private readonly byKey = new Map<string, number>();
  private saved: number;

  /** `setting` is what every step depends on without reading it. */
  private constructor(
    private readonly name: string,
    readonly setting: string,
    readonly sources = new Sources(),
    [inputs, ends, keys, ...values]: Buffer[] = [],
  ) {
    this.inputs = numbersOf(Int32Array, inputs);
    this.ends = numbersOf(Int32Array, ends);
    this.keys = unpacked(keys, []);
    this.values = new Texts(values);
    if (this.size === UNREPEATABLE) this.add([]);
    for (let step = 0; step < this.size; step++) if (this.keys[step]) this.byKey.set(this.keys[step] as string, step);
    this.saved = this.size;
  }

  static open(name: string, setting: string): Ledger {
    const [stored, ...parts] = readCacheParts(name) ?? [];
    if (stored?.toString() !== setting) return new Ledger(name, setting);
    return new Ledger(name, setting, new Sources(parts.slice(0, SOURCE_PARTS)), parts.slice(SOURCE_PARTS));
  }

  get size(): number {
    return this.keys.length;
  }

  find(key: string): number | undefined {
    return this.byKey.get(key);
  }

  keyOf(step: number): string | undefined {
    return this.keys[step] || undefined;
  }

  jsonOf(step: number): Buffer {
    return this.values.at(step);
  }

  inputsOf(step: number): Int32Array {
    return this.inputs.items.slice(this.ends.at(step - 1), this.ends.at(step));
  }

  add(inputs: Iterable<Input>, key = "", json: string | Buffer = ""): number {
    for (const input of inputs) this.inputs.push(input);
    this.ends.push(this.inputs.length);
    this.values.push(json);
    if (key) this.byKey.set(key, this.size);
    return this.keys.push(key) - 1;
  }

  /** Marks each step that one of the changed sources reaches. */
  reachedBy(changed: ReadonlySet<Input>): Uint8Array {
    const [inputs, ends] = [this.inputs.items, this.ends.items];
    const reached = new Uint8Array(this.size);
    const isChanged = new Uint8Array(this.sources.paths.length * 2);
    for (const source of changed) isChanged[~source] = 1;
    reached[UNREPEATABLE] = 1;
    for (let step = 1, at = 0; step < reached.length; step++) {
      for (const end = ends[step] as number; at < end; at++) {
        const input = inputs[at] as Input;
        if (input < 0 ? isChanged[~input] : reached[input]) reached[step] = 1;
      }
    }
    return reached;
  }

  /** Forgets the marked steps, and says whether enough has changed since the last save for another. */
  drop(marked: Uint8Array): boolean {
    for (let step = marked.indexOf(1); step >= 0; step = marked.indexOf(1, step + 1)) {
      const key = this.keys[step] as string;
      if (this.byKey.get(key) === step) this.byKey.delete(key);
      this.keys[step] = "";
    }
    return this.size - this.saved > this.saved * WORTH_SAVING;
  }

  /** Saves it, and gives the ledger to go on with. */
  save(): Ledger {
    // A ledger that was empty before this call has nothing to spare.
    const ledger = this.saved === 1 ? this : this.compacted();
    const { sources, inputs, ends, keys, values } = ledger;
    ledger.saved = ledger.size;
    const steps = [inputs.bytes(), ends.bytes(), packed(keys), ...values.parts()];
    writeCacheParts(this.name, [Buffer.from(this.setting), ...sources.parts(), ...steps]);
    return ledger;
  }

  /** A copy with only what the remembered steps need. */
  private compacted(): Ledger {
    const needed = new Uint8Array(this.size);
    const places = new Uint8Array(this.sources.paths.length);
    for (let step = this.size - 1; step > 0; step--) {
      if (this.keys[step]) needed[step] = 1;
      for (const input of needed[step] ? this.inputsOf(step) : []) {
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
      if (needed[step]) movedSteps[step] = copy.add(this.inputsOf(step).map(moved), this.keys[step], this.jsonOf(step));
    }
    return copy;
  }
}
