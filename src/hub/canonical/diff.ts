// How two versions of a canonical pack differ, and which differences break what relies on it.

import type { Project } from "../../disk/project.js";
import { compareText } from "../../text/paths.js";
import { listSnapshots, requireHub } from "../layout.js";
import { referenceText } from "../names.js";
import { afterRenames, cellText, type Feature, findCanonical, requireCanonical } from "./pack.js";

export interface FeatureChange {
  id: string;
  change: "added" | "removed" | "renamed" | "changed";
  breaking: boolean;
  renamed_to?: string;
  cells?: { column: string; was: string; is: string }[];
}

export interface Difference {
  added_features: string[];
  removed_features: string[];
  changed_features: string[];
  breaking: boolean;
  changes: FeatureChange[];
}

type Rows = ReadonlyMap<string, Feature>;

/** Cells that say where a row came from, not what it promises. */
export const BOOKKEEPING = ["provenance", "renamed_to"];

/** A feature that goes or is renamed breaks its consumers, and so does a new or reworded invariant on one that stays. */
export function compareFeatures(before: Rows, after: Rows): FeatureChange[] {
  const ids = [...new Set([...before.keys(), ...after.keys()])].sort(compareText);
  return ids.flatMap((id): FeatureChange[] => {
    const [was, is] = [before.get(id), after.get(id)];
    if (!was || was.removed) return is && !is.removed ? [{ id, change: "added", breaking: false }] : [];
    if (!is || is.removed) {
      const heir = is && afterRenames(after, is);
      if (heir && !heir.removed) return [{ id, change: "renamed", breaking: true, renamed_to: heir.id }];
      return [{ id, change: "removed", breaking: true }];
    }
    const cells = Object.keys({ ...was.cells, ...is.cells })
      .filter((column) => !BOOKKEEPING.includes(column))
      .map((column) => ({ column, was: cellText(was.cells[column]), is: cellText(is.cells[column]) }))
      .filter((cell) => !sameWords(cell.was, cell.is));
    const breaking = cells.some((cell) => cell.column === "invariant" && cell.is !== "");
    return cells.length > 0 ? [{ id, change: "changed", breaking, cells }] : [];
  });
}

function sameWords(a: string, b: string): boolean {
  return a.replace(/\s+/g, " ") === b.replace(/\s+/g, " ");
}

export function summarize(changes: FeatureChange[]): Difference {
  const idsOf = (...kinds: string[]): string[] =>
    changes.filter(({ change }) => kinds.includes(change)).map(({ id }) => id);
  return {
    added_features: idsOf("added"),
    removed_features: idsOf("removed", "renamed"),
    changed_features: idsOf("changed"),
    breaking: changes.some((change) => change.breaking),
    changes,
  };
}

/** `2` and `v2` are a version. Anything else means the live pack. */
export function readVersion(given: string | number | undefined): number | undefined {
  const digits = /^v?(\d{1,9})$/.exec(String(given))?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export interface VersionDiff extends Difference {
  concept: string;
  from: string;
  to: string;
  warnings?: string[];
}

/** With neither end given, the latest snapshot is compared with the live pack. */
export function diffVersions(
  project: Project,
  concept: string,
  from?: string | number,
  to?: string | number,
): VersionDiff {
  requireHub(project);
  const start = from === undefined && to === undefined ? listSnapshots(project, concept).at(-1) : readVersion(from);
  const ends = [start, readVersion(to)].map((version) => ({
    version,
    name: version === undefined ? "live" : `v${version}`,
    pack: findCanonical(project, { concept, version }),
  }));
  const absent = ends.filter(({ pack }) => !pack);
  if (absent.length === ends.length) requireCanonical(project, { concept, version: start });
  const warnings = absent.map(
    ({ version }) => `There is no ${referenceText({ concept, version })}: it reads as empty.`,
  );
  const [before, after] = ends;
  return {
    concept,
    from: before?.name ?? "",
    to: after?.name ?? "",
    ...summarize(compareFeatures(before?.pack?.byId ?? new Map(), after?.pack?.byId ?? new Map())),
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}
