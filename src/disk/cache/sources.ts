// The files and folders that remembered values were made from, each as it was last seen.
import { type Entry, type FileStat, isSettled } from "../stamp.js";
import { type Numbers, numbersOf, packed, unpacked } from "./columns.js";

/** A source, which is negative, or the number of a step. */
export type Input = number;

/** Stands for all that is not read from the project's files. What depends on it is never reused. */
export const UNREPEATABLE: Input = 0;

/** Whether a reader asked only what kind of thing is at a path, or also what it holds. */
export type Aspect = typeof PRESENCE | typeof CONTENT;
export const PRESENCE = 0;
export const CONTENT = 1;

/** One aspect of one path. */
export function sourceAt(place: number, aspect: Aspect): Input {
  return ~(place * 2 + aspect);
}

export function placeOf(source: Input): number {
  return ~source >> 1;
}

/** A kind that nothing on the disk has, so that the path counts as changed. */
const UNKNOWN = 0;
const NO_STAMP = [0, 0, 0, 0];

/** How many buffers `parts` gives. */
export const SOURCE_PARTS = 6;

/** One row for each path. A folder stands before what it holds. */
export class Sources {
  readonly paths: string[];
  /** A hash of a folder's names, where they are known. A file that is saved by a rename changes only the stamp. */
  readonly names: Map<number, string | undefined>;
  private readonly parents: Numbers<Int32Array>;
  private readonly kinds: Numbers<Uint8Array>;
  /** Whether an equal stamp proves equal content. */
  private readonly settled: Numbers<Uint8Array>;
  /** Four numbers a row. */
  private readonly stamps: Numbers<Float64Array>;
  private index: Map<string, number> | undefined;

  constructor([paths, names, parents, kinds, settled, stamps]: Buffer[] = []) {
    this.paths = unpacked(paths, []);
    this.names = new Map(unpacked(names, []));
    this.parents = numbersOf(Int32Array, parents);
    this.kinds = numbersOf(Uint8Array, kinds);
    this.settled = numbersOf(Uint8Array, settled);
    this.stamps = numbersOf(Float64Array, stamps);
  }

  parts(): Buffer[] {
    const columns = [this.parents, this.kinds, this.settled, this.stamps].map((column) => column.bytes());
    return [packed(this.paths), packed([...this.names].filter(([, print]) => print)), ...columns];
  }

  find(path: string): number | undefined {
    return this.places().get(path);
  }

  parentOf(place: number): number {
    return this.parents.at(place);
  }

  add(path: string, parent: number, entry: Entry, now: number): number {
    const place = this.paths.push(path) - 1;
    this.parents.push(parent);
    this.kinds.push(kindOf(entry));
    this.settled.push(0);
    for (const zero of NO_STAMP) this.stamps.push(zero);
    this.restamp(place, entry, now);
    this.places().set(path, place);
    return place;
  }

  restamp(place: number, entry: Entry, now: number): void {
    const stamp = typeof entry === "string" ? NO_STAMP : [entry.changed, entry.modified, entry.size, entry.inode];
    this.stamps.items.set(stamp, place * 4);
    this.settled.items[place] = Number(typeof entry === "string" || isSettled(entry, now));
  }

  /** A link that leads to something else, or to something that changed, may now lead out of the project. */
  isSameThing(place: number, entry: Entry): boolean {
    if (this.kinds.at(place) !== kindOf(entry)) return false;
    return typeof entry === "string" || !entry.linked || this.hasStamp(place, entry);
  }

  hasStamp(place: number, entry: Entry): boolean {
    if (typeof entry === "string") return true;
    const stamps = this.stamps.items;
    const at = place * 4;
    const { changed, modified, size, inode } = entry;
    return stamps[at] === changed && stamps[at + 1] === modified && stamps[at + 2] === size && stamps[at + 3] === inode;
  }

  isUntouched(place: number, entry: Entry): boolean {
    return this.settled.at(place) === 1 && this.hasStamp(place, entry);
  }

  /** For a path that was seen in two states in one call. */
  distrust(place: number): void {
    this.kinds.items[place] = UNKNOWN;
  }

  /** Its row stays until the next `only`, and the path gets a new one when it is next seen. */
  forget(place: number): void {
    const path = this.paths[place] as string;
    if (this.find(path) === place) this.places().delete(path);
    this.distrust(place);
  }

  /** A copy with the wanted rows and their folders, and the new place of each old one. */
  only(wanted: Uint8Array): [Sources, Int32Array] {
    for (let place = this.paths.length - 1; place > 0; place--) if (wanted[place]) wanted[this.parentOf(place)] = 1;
    const [copy, moved] = [new Sources(), new Int32Array(this.paths.length)];
    for (const [place, path] of this.paths.entries()) {
      if (!wanted[place]) continue;
      moved[place] = copy.parents.push(moved[this.parentOf(place)] ?? -1);
      if (this.names.has(place)) copy.names.set(copy.paths.length, this.names.get(place));
      copy.paths.push(path);
      copy.kinds.push(this.kinds.at(place));
      copy.settled.push(this.settled.at(place));
      for (let at = 0; at < 4; at++) copy.stamps.push(this.stamps.at(place * 4 + at));
    }
    return [copy, moved];
  }

  /** A call that finds nothing changed has no need of it. */
  private places(): Map<string, number> {
    if (!this.index) {
      this.index = new Map();
      for (let place = 0; place < this.paths.length; place++) this.index.set(this.paths[place] as string, place);
    }
    return this.index;
  }
}

const OTHER_KINDS = { missing: 1, unusable: 2, outside: 3 };

function kindOf(entry: Entry): number {
  if (typeof entry === "string") return OTHER_KINDS[entry];
  const { folder, executable, linked }: FileStat = entry;
  return (folder ? 4 : executable ? 5 : 6) + (linked ? 3 : 0);
}
