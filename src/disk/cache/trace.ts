// Notes what each computation of one call reads.

import { parentOf } from "../../text/paths.js";
import type { Entry } from "../stamp.js";
import type { FolderContents } from "../walk/folder-contents.js";
import type { Ledger } from "./ledger.js";
import { type Aspect, CONTENT, type Input, PRESENCE, sourceAt, UNREPEATABLE } from "./sources.js";

/**
 * Computations nest, and a read belongs to the innermost. So traced code awaits one thing at a time: two that overlap
 * would each be given the other's reads.
 */
export class Trace {
  /** Whether two computations were seen to overlap. Nothing that was traced can then be trusted. */
  tangled = false;
  /** The folders whose names this call has relied on. */
  readonly folders = new Set<number>();
  private readonly open: Set<Input>[] = [new Set()];
  /** What each of the call's shared values read. */
  readonly memos = new Map<string, Input | undefined>();

  constructor(
    readonly ledger: Ledger,
    private readonly entryOf: (path: string) => Entry,
    private readonly startedAt: number,
  ) {}

  rely(input: Input | undefined): void {
    if (input !== undefined) this.open.at(-1)?.add(input);
  }

  saw(path: string, entry: Entry, aspect: Aspect): void {
    if (typeof entry !== "string") {
      const place = this.placeOf(path, entry);
      if (entry.folder && aspect === CONTENT) this.folders.add(place);
      this.rely(sourceAt(place, aspect));
      return;
    }
    // What is missing is known by its folder's names, and what lies in no folder by what stands in the folder's place.
    const above = path === "." ? undefined : this.entryOf(parentOf(path));
    if (above && (entry === "missing" || typeof above === "string")) this.saw(parentOf(path), above, CONTENT);
    else this.rely(sourceAt(this.placeOf(path, entry), PRESENCE));
  }

  listed(folder: string, { stat, print, unreadable }: FolderContents): void {
    if (unreadable) this.rely(UNREPEATABLE);
    this.ledger.sources.names.set(this.placeOf(folder, stat), print);
  }

  /** Runs `compute`, and gives `done` what it read, also when it fails. */
  during<T>(compute: () => T, done: (inputs: Set<Input>) => void): T {
    const inputs = new Set<Input>();
    const close = (): void => {
      this.tangled ||= this.open.pop() !== inputs;
      done(inputs);
    };
    this.open.push(inputs);
    let value: T | undefined;
    try {
      value = compute();
      return value instanceof Promise ? (value.finally(close) as T) : value;
    } finally {
      if (!(value instanceof Promise)) close();
    }
  }

  /** One input that stands for all of these. */
  join(inputs: ReadonlySet<Input>): Input | undefined {
    return inputs.size > 1 ? this.ledger.add(inputs) : inputs.values().next().value;
  }

  /** Computes a value that is to be shared within the call, so that `reuse` can pass on what it read. */
  share<T>(key: string, compute: () => T): T {
    return this.during(compute, (inputs) => {
      this.memos.set(key, this.join(inputs));
      this.reuse(key);
    });
  }

  reuse(key: string): void {
    const input = this.memos.get(key);
    this.tangled ||= input === undefined && !this.memos.has(key);
    this.rely(input);
  }

  private placeOf(path: string, entry: Entry): number {
    const { sources } = this.ledger;
    const place = sources.find(path);
    if (place === undefined) {
      const parent = path === "." ? -1 : this.placeOf(parentOf(path), this.entryOf(parentOf(path)));
      return sources.add(path, parent, entry, this.startedAt);
    }
    if (!sources.isSameThing(place, entry) || !sources.hasStamp(place, entry)) sources.distrust(place);
    return place;
  }
}
