import type { Project } from "../disk/project.js";
import { joinPath, parentOf, withSlashes } from "../text/paths.js";
import { findNote } from "./brain.js";
import type { Link } from "./links.js";
import { moduleOf } from "./modules.js";
import { existsAsModule } from "./prerequisites.js";

export interface ResolvedLink {
  kind: Link["kind"];
  target: string;
  /** Null where it cannot be known: a URL, or a path outside the root. */
  exists: boolean | null;
  /** What to pass to `aide_read`. */
  path?: string;
}

export function resolveRelative(project: Project, from: string, { kind, target, bare }: Link): ResolvedLink {
  const named = withSlashes(target);
  // A root spec lives in `.aide/`, and its author may well count from the root.
  const bases = named.startsWith("/")
    ? ["."]
    : [parentOf(from), moduleOf(project, from), ...(/^\.\.?\//.test(named) ? [] : ["."])];
  const places = bases.map((base) => joinPath(base, named));
  const exists = (place: string): boolean =>
    bare ? existsAsModule(project, place) : !!project.stat(place.replace(/:\d+$/, ""));
  const path = places.find(exists);
  if (path) return { kind, target, exists: true, path };
  // `/pricing` is as likely a route as a file.
  return { kind, target, exists: named.startsWith("/") || project.leadsOutside(places[0] ?? ".") ? null : false };
}

/** `store` holds the file with the links: the project, or the brain's vault. */
export async function resolveLink(project: Project, store: Project, from: string, link: Link): Promise<ResolvedLink> {
  const { kind, target } = link;
  if (kind === "url") return { kind, target, exists: null };
  if (kind === "relative") {
    const resolved = resolveRelative(store, from, link);
    return store !== project && resolved.path ? { ...resolved, path: `brain:${resolved.path}` } : resolved;
  }
  const beside = [target, `${target}.md`].map((name) => joinPath(parentOf(from), name));
  const path =
    (await findNote(project, target))?.path ??
    (store === project ? beside.find((file) => project.isFile(file)) : undefined);
  return { kind, target, exists: path !== undefined, path };
}
