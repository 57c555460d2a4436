// Which spec, and which promise, is the same one on both sides.
import { Groups } from "../../text/groups.js";
import { nameOf, parentOf } from "../../text/paths.js";
import { pairByLikeness } from "../promises/similarity.js";
import type { Promised, Subject } from "../promises/subject.js";
import type { Pair } from "./change.js";

class Pairing<T> {
  private readonly partners = new Map<T, T>();
  private readonly free: Set<T>;

  constructor(
    private readonly before: readonly T[],
    private readonly after: readonly T[],
  ) {
    this.free = new Set(after);
  }

  /** Those of each side that have no partner yet. */
  left(): [before: T[], after: T[]] {
    return [this.before.filter((each) => !this.partners.has(each)), [...this.free]];
  }

  join(before: T, after: T | undefined): void {
    if (after && !this.partners.has(before) && this.free.delete(after)) this.partners.set(before, after);
  }

  joinEqual(keyOf: (each: T) => string | undefined): void {
    const [before, after] = this.left();
    const byKey = new Groups<string | undefined, T>();
    for (const each of after.toReversed()) byKey.add(keyOf(each), each);
    byKey.delete(undefined);
    for (const each of before) this.join(each, byKey.get(keyOf(each))?.pop());
  }

  pairs(): Pair<T>[] {
    return [
      ...this.before.map((before) => ({ before, after: this.partners.get(before) })),
      ...[...this.free].map((after) => ({ after })),
    ];
  }
}

/** A spec that has moved is known by its promises, and among twins by the name of its folder. */
export function pairSubjects(before: readonly Subject[], after: readonly Subject[]): Pair<Subject>[] {
  const pairing = new Pairing(before, after);
  const folderName = ({ lockPath, folder }: Subject): string => nameOf(folder ?? parentOf(lockPath));
  const said = ({ spec, promises }: Subject): string =>
    `${spec?.format} ${promises.length > 0 ? promises.map(({ wording }) => wording).sort() : spec?.prose}`;
  pairing.joinEqual(({ name, spec }) => `${spec?.format} ${name}`);
  pairing.joinEqual(({ spec, folder }) => (/(^|\/)(intent)?\.aide$/.test(spec?.path ?? "") ? folder : undefined));
  pairing.joinEqual((subject) => `${folderName(subject)} ${said(subject)}`);
  pairing.joinEqual(said);

  const [gone, come] = pairing.left();
  const homes = new Map(come.flatMap((subject) => subject.promises.map(({ wording }) => [wording, subject] as const)));
  for (const subject of gone) {
    const shares = new Map<Subject, number>();
    for (const home of subject.promises.flatMap(({ wording }) => homes.get(wording) ?? []))
      shares.set(home, (shares.get(home) ?? 0) + 1);
    const [most] = [...shares].filter(([home]) => !home.spec === !subject.spec).sort((a, b) => b[1] - a[1]);
    pairing.join(subject, most?.[0]);
  }
  return pairing.pairs();
}

export function pairPromises({ before, after }: Pair<Subject>): Pair<Promised>[] {
  const pairing = new Pairing(before?.promises ?? [], after?.promises ?? []);
  pairing.joinEqual(({ key, wording }) => `${key} ${wording}`);
  // Features never trade ids, and may well share a placeholder text.
  if (after?.spec) pairing.joinEqual(({ wording }) => wording);
  if (after?.stableIds) pairing.joinEqual(({ key }) => key);
  for (const [was, is] of pairByLikeness(...pairing.left())) pairing.join(was, is);
  pairing.joinEqual(({ key }) => key);
  return pairing.pairs();
}
