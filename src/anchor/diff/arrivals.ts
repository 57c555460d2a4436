// When an OpenSpec change is archived, its spec goes, and its promises live on in a main spec.
import type { Project } from "../../disk/project.js";
import { alters, placeOf } from "../../tree/formats/openspec-paths.js";
import { deltasOf, operationsOf } from "../../tree/openspec-changes.js";
import type { Promised, Subject } from "../promises/subject.js";
import type { Pair } from "./change.js";

export function isOfChange({ spec }: Subject): boolean {
  return spec?.format === "openspec" && placeOf(spec.path)?.change !== undefined;
}

/**
 * For a change's spec that is gone, the pairs to compare in its place: the promises that have arrived in each main spec,
 * and those that have not.
 */
export function withArrivals(present: Project, pair: Pair<Subject>, all: readonly Pair<Subject>[]): Pair<Subject>[] {
  const { before, after } = pair;
  const delta = before && !after && isOfChange(before) && placeOf(before.name);
  if (!before || !delta) return withRemovalsApart(present, pair);
  const mains = all.flatMap(({ after: main }) => {
    const place = main && placeOf(main.name);
    return main && place && alters(delta, place) ? [main] : [];
  });
  const isRemoval = (promise: Promised): boolean => promise.operation === "removed";
  const isDone = (promise: Promised): boolean =>
    isRemoval(promise) && !mains.some((main) => main.promises.some(({ id }) => id === promise.id));

  const left = new Set(before.promises.filter((promise) => !isDone(promise)));
  const pairs = mains.flatMap((main): Pair<Subject>[] => {
    const byId = new Map(main.promises.map((promise) => [promise.id, promise]));
    const come = [...left].filter((promise) => !isRemoval(promise) && byId.has(promise.id));
    for (const promise of come) left.delete(promise);
    const heirs = come.flatMap(({ id }) => byId.get(id) ?? []);
    return come.length > 0 ? [{ before: { ...before, promises: come }, after: { ...main, promises: heirs } }] : [];
  });
  return left.size > 0 ? [...pairs, { before: { ...before, promises: [...left] } }] : pairs;
}

/** What an archived change removes from a main spec is not the old wording of what it adds, however alike they are. */
function withRemovalsApart(present: Project, pair: Pair<Subject>): Pair<Subject>[] {
  const { before, after } = pair;
  const kept = new Set(after?.promises.flatMap(({ id, wording }) => [id, wording]));
  const gone = before?.promises.filter(({ id, wording }) => !kept.has(id) && !kept.has(wording)) ?? [];
  if (!before || !after || gone.length === 0) return [pair];
  const operations = deltasOf(present, after.name, "archived").flatMap((delta) => operationsOf(present, delta));
  const removals = new Set(operations.filter(({ operation }) => operation === "removed").map(({ id }) => id));
  const removed = new Set(gone.filter(({ id }) => removals.has(id)));
  if (removed.size === 0) return [pair];
  return [
    { before: { ...before, promises: before.promises.filter((promise) => !removed.has(promise)) }, after },
    { before: { ...before, promises: [...removed] }, after: { ...after, promises: [] } },
  ];
}
