// Decides how a scaffolded matrix follows its code. It touches no file.
import { Failure } from "../../text/failure.js";
import { compareText } from "../../text/paths.js";
import { checkFeatureId } from "../names.js";
import { afterRenames, type Cells, type Feature, toFeature } from "./pack.js";

export const SCAFFOLDED = "scaffolded";

/** AE marks no row as scaffolded, but one that still has its placeholder can only be. */
const AE_PLACEHOLDER = /\) — fill in the spec here\.$/;

export interface Rename {
  from: string;
  to: string;
}

export interface Reconciled {
  /** Cells to set, by the row's place. */
  edits: Map<number, Cells>;
  appended: Cells[];
  /** New and revived ids. */
  added: string[];
  revived: string[];
  removed: string[];
  renamed: Rename[];
  /** Rows that are named like the code's, have no symbol, and stay because a person may have written them. */
  kept: string[];
}

/** `fresh` holds a row for each symbol of the code; `prefixes` start the ids of the artifacts that it came from. */
export function reconcile(
  stored: readonly Feature[],
  fresh: ReadonlyMap<string, Cells>,
  prefixes: string[],
  renames: Rename[],
): Reconciled {
  const rows = new Map<string, Feature>();
  for (const row of stored) if (!rows.has(row.id)) rows.set(row.id, row);
  const edits = new Map<number, Cells>();
  const appended: Cells[] = [];
  const append = (id: string, cells: Cells): void => {
    rows.set(id, toFeature({ ...cells, id }, stored.length + appended.length));
    appended.push({ id, ...cells });
  };
  const edit = ({ id, at, removed, cells }: Feature, change: Cells): void => {
    edits.set(at, { ...edits.get(at), ...change });
    rows.set(id, toFeature({ ...cells, removed, ...change, id }, at));
  };

  const renamed = renames.filter(({ from, to }) => {
    const [source, target] = [rows.get(from), rows.get(checkFeatureId(to))];
    if (source?.removed && source.cells.renamed_to === to && target) return false;
    // An old row may come back to life, but only by undoing its own rename.
    const isUndo = target?.removed && source && afterRenames(rows, target) === source;
    if (!source || source.removed) throw badRename(`There is no live feature ${from} to rename.`);
    if (target && !isUndo) throw badRename(`${from} cannot become ${to}: that id is taken.`);
    // A target with no symbol counts as hand-written from now on, or the next update would remove it.
    const { renamed_to: _former, provenance, ...cells } = source.cells;
    const followsCode = isScaffolded(source) || (target && isScaffolded(target));
    const origin = followsCode ? (fresh.has(to) ? SCAFFOLDED : undefined) : provenance;
    const moved = { ...cells, provenance: origin };
    if (target) edit(target, { ...moved, removed: undefined, renamed_to: undefined });
    else append(to, moved);
    edit(source, { removed: true, renamed_to: to });
    return true;
  });

  const targets = new Set([...rows.values()].map((row) => row.cells.renamed_to));
  const symbolless = [...rows.values()].filter(
    ({ id, removed }) => !removed && !fresh.has(id) && prefixes.some((prefix) => id.startsWith(prefix)),
  );
  const isOurs = (row: Feature): boolean =>
    targets.has(row.id) ? row.cells.provenance === SCAFFOLDED : isScaffolded(row);
  for (const row of symbolless.filter(isOurs)) edit(row, { removed: true });

  const added: string[] = [];
  const revived: string[] = [];
  for (const [id, cells] of fresh) {
    const row = rows.get(id);
    if (row && !afterRenames(rows, row).removed) continue;
    added.push(id);
    if (row) {
      edit(row, { removed: undefined, renamed_to: undefined });
      revived.push(id);
    } else append(id, cells);
  }

  const ids = (features: Feature[]): string[] => features.map(({ id }) => id).sort(compareText);
  return {
    edits,
    appended,
    added: added.sort(compareText),
    revived: revived.sort(compareText),
    removed: ids(symbolless.filter(isOurs)),
    renamed,
    kept: ids(symbolless.filter((row) => !isOurs(row))),
  };
}

function isScaffolded({ cells, spec }: Feature): boolean {
  return cells.provenance ? cells.provenance === SCAFFOLDED : AE_PLACEHOLDER.test(spec);
}

function badRename(message: string): Failure {
  return new Failure(
    "validation_error",
    message,
    "A rename goes from a live id to an unused one. Nothing was changed.",
  );
}
