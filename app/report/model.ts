// All that the page shows, as plain data.

import type { Proof } from "../../schemas/lock.js";
import type { PromiseDiff } from "../../src/anchor/diff/diff.js";
import type { Drift } from "../../src/anchor/drift/drift.js";
import type { AssessedPromise } from "../../src/anchor/proof/assess.js";
import type { MatrixCell, PackMatrix } from "../../src/hub/overview.js";

export interface Report {
  name: string;
  description: string;
  /** The specs with none above them. */
  tree: Subject[];
  artifacts: Subject[];
  packs: Pack[];
  entries: Entry[];
  diff?: PromiseDiff;
}

/** A spec or an artifact: something that makes promises and can drift. */
export interface Subject {
  /** Its id in the page. */
  anchor: string;
  label: string;
  summary: string;
  intent?: string;
  /** Short marks beside the label, such as the format. */
  tags: string[];
  facts: [name: string, value: string][];
  /** Why the file could not be read. */
  fault?: string;
  drift: Drift;
  promises: AssessedPromise[];
  children: Subject[];
}

export interface Pack extends Omit<PackMatrix, "artifacts"> {
  artifacts: { name: string; anchor?: string; version: number; cells: Map<string, Cell> }[];
}

export interface Cell extends MatrixCell {
  proof?: Proof;
}

export interface Entry {
  tier: number;
  message: string;
  fix: string;
  place: string;
  anchor?: string;
  accepted: boolean;
}

export function everySubject(subjects: Subject[]): Subject[] {
  return subjects.flatMap((subject) => [subject, ...everySubject(subject.children)]);
}

export function everyPromise(report: Report): AssessedPromise[] {
  return everySubject([...report.tree, ...report.artifacts]).flatMap((subject) => subject.promises);
}
