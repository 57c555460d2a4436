// Where OpenSpec keeps things. Its folder may stand anywhere in a project.

/** A spec of OpenSpec: a main one, or the part of a change that alters one. */
export interface SpecPlace {
  /** The `openspec` folder. */
  home: string;
  /** What it is about, as in `cart` or `shop/cart`. Absent where the path of a change's spec does not say. */
  capability?: string;
  /** The change's folder, from `changes/`. Absent for a main spec. */
  change?: string;
  archived?: boolean;
  /** It stands in a capability's folder under a name of its own, and so may be a mere note. */
  loose: boolean;
}

const IN_HOME = /^((?:.*?\/)?\.?openspec)\/(specs|changes)\/(.+)\.md$/i;
const IN_CHANGE = /^(.+?)\/(?:specs\/(.+)|specs?)$/i;
const ARCHIVE = /^[._]?(archived?|archives|completed|done)$/i;
const NAMED_SPEC = /(^|[/.])spec$/i;
/** What stands among specs and is none. */
const COMPANION =
  /(^|\/)(_[^/]*|readme[^/]*|index|agents|claude|project|overview|design|proposal|tasks|plan|notes|research|changelog|[^/]*template)$/i;

export function placeOf(path: string): SpecPlace | undefined {
  const [, home, part, rest] = IN_HOME.exec(path) ?? [];
  if (!home || !rest) return undefined;
  const [, change, inner = ""] =
    part?.toLowerCase() === "specs" ? ["", undefined, rest] : (IN_CHANGE.exec(rest) ?? [""]);
  if ((!change && !inner) || COMPANION.test(inner)) return undefined;
  const isNamed = NAMED_SPEC.test(inner);
  const capability = isNamed ? inner.slice(0, -"/spec".length) : inner;
  const loose = !isNamed && inner.includes("/");
  if (!change) return { home, capability, loose };
  return { home, change, capability: (!loose && capability) || undefined, loose, archived: isArchive(change) };
}

export function isOpenTasks(path: string): boolean {
  const [, , part, rest = ""] = IN_HOME.exec(path) ?? [];
  return part?.toLowerCase() === "changes" && /.\/tasks$/i.test(rest) && !isArchive(rest);
}

/** Whether a path from `changes/` leads into the archive. */
export function isArchive(path: string): boolean {
  return ARCHIVE.test(path.split("/", 1)[0] ?? "");
}

/** Whether a change's spec is meant for this main spec. */
export function alters(delta: SpecPlace, main: SpecPlace): boolean {
  return !main.change && delta.home === main.home && (delta.capability ?? main.capability) === main.capability;
}
