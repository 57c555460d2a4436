// The files and folders that remembered values were made from, each as it was last seen.
import { type Entry, type FileStat, isSettled } from "../stamp.js";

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

/** Columns, with one row for each path, since a large project has too many for an object each. */
export interface SourceColumns {
  /** A folder stands before what it holds. */
  paths: string[];
  parents: number[];
  kinds: number[];
  /** Whether an equal stamp proves equal content. */
  settled: boolean[];
  /** Four numbers a row. */
  stamps: number[];
  /** A hash of a folder's names, where they are known. A file that is saved by a rename changes only the stamp. */
  names: (string | undefined)[];
}

export class Sources {
  private readonly places = new Map<string, number>();

  constructor(
    readonly columns: SourceColumns = { paths: [], parents: [], kinds: [], settled: [], stamps: [], names: [] },
  ) {
    columns.paths.forEach((path, place) => void this.places.set(path, place));
  }

  find(path: string): number | undefined {
    return this.places.get(path);
  }

  add(path: string, parent: number, entry: Entry, now: number): number {
    const { paths, parents, kinds, names } = this.columns;
    const place = paths.push(path) - 1;
    parents.push(parent);
    kinds.push(kindOf(entry));
    names.push(undefined);
    this.restamp(place, entry, now);
    this.places.set(path, place);
    return place;
  }

  restamp(place: number, entry: Entry, now: number): void {
    const { settled, stamps } = this.columns;
    const stamp = typeof entry === "string" ? NO_STAMP : [entry.changed, entry.modified, entry.size, entry.inode];
    for (let at = 0; at < 4; at++) stamps[place * 4 + at] = stamp[at] as number;
    settled[place] = typeof entry === "string" || isSettled(entry, now);
  }

  /** A link that leads to something else, or to something that changed, may now lead out of the project. */
  isSameThing(place: number, entry: Entry): boolean {
    const { kinds } = this.columns;
    return (
      kinds[place] === kindOf(entry) && (typeof entry === "string" || !entry.linked || this.hasStamp(place, entry))
    );
  }

  hasStamp(place: number, entry: Entry): boolean {
    if (typeof entry === "string") return true;
    const [{ stamps }, at] = [this.columns, place * 4];
    const { changed, modified, size, inode } = entry;
    return stamps[at] === changed && stamps[at + 1] === modified && stamps[at + 2] === size && stamps[at + 3] === inode;
  }

  /** For a path that was seen in two states in one call. */
  distrust(place: number): void {
    this.columns.kinds[place] = UNKNOWN;
  }

  /** Its row stays until the next `only`, and the path gets a new one when it is next seen. */
  forget(place: number): void {
    const path = this.columns.paths[place] as string;
    if (this.places.get(path) === place) this.places.delete(path);
    this.distrust(place);
  }

  /** A copy with the wanted rows and their folders, and the new place of each old one. */
  only(wanted: Uint8Array): [Sources, Int32Array] {
    const { paths, parents, kinds, settled, stamps, names } = this.columns;
    for (let place = paths.length - 1; place > 0; place--) if (wanted[place]) wanted[parents[place] as number] = 1;
    const moved = new Int32Array(paths.length);
    for (let place = 0, next = 0; place < paths.length; place++) if (wanted[place]) moved[place] = next++;
    const kept = <T>(column: T[]): T[] => column.filter((_, place) => wanted[place]);
    const sources = new Sources({
      paths: kept(paths),
      parents: kept(parents).map((parent) => moved[parent] ?? -1),
      kinds: kept(kinds),
      settled: kept(settled),
      stamps: stamps.filter((_, at) => wanted[at >> 2]),
      names: kept(names),
    });
    return [sources, moved];
  }
}

const OTHER_KINDS = { missing: 1, unusable: 2, outside: 3 };

function kindOf(entry: Entry): number {
  if (typeof entry === "string") return OTHER_KINDS[entry];
  const { folder, executable, linked }: FileStat = entry;
  return (folder ? 4 : executable ? 5 : 6) + (linked ? 3 : 0);
}
