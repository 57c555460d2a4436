import type { Project } from "../../disk/project.js";
import type { Past } from "../../git/past.js";

export type ChangeKind =
  "added" | "bound" | "removed" | "reworded" | "unbound" | "test-changed" | "accepted" | "unsealed" | "loosened";

/** One thing that a change does to the project's promises. */
export interface PromiseChange {
  /** A spec's path, an artifact's name, or the file of a setting. */
  spec: string;
  /** The artifact's name again, where it is one. */
  pack?: string;
  promise?: string;
  change: ChangeKind;
  weakens: boolean;
  /** What happened, as a sentence that does not name the spec or the promise. */
  message: string;
  /** The promise's words, where `before` and `after` are not those. */
  text?: string;
  /** Where to look. */
  path: string;
  line: number;
  before?: string;
  after?: string;
}

/** A change, before it is known whose it is. */
export type Found = Pick<PromiseChange, "change" | "message" | "before" | "after"> &
  Partial<Pick<PromiseChange, "weakens" | "path" | "line">>;

export interface Sides {
  past: Past;
  present: Project;
}

export interface Pair<T> {
  before?: T;
  after?: T;
}
