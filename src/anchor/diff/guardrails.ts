// What a spec has ceased to guard.
import { isWithin } from "../../text/paths.js";
import { type Boundary, boundariesOf } from "../../tree/guardrails.js";
import { governsOf, territoryOf } from "../drift/territory.js";
import { lockOf, type Subject } from "../promises/subject.js";
import { listPaths } from "../proof/inputs/changes.js";
import type { Found, Pair, Sides } from "./change.js";

/** `moves` holds the new folder of each module that has moved. */
export async function guardrailChanges(
  sides: Sides,
  { before, after }: Pair<Subject>,
  moves: ReadonlyMap<string, string>,
): Promise<Found[]> {
  if (!before) return [];
  const found: Found[] = [];
  const [was, is] = [before.spec?.frontmatter, after?.spec?.frontmatter];
  if (was?.fields.frozen === true && is?.fields.frozen !== true)
    found.push({ change: "loosened", message: "Its code is no longer frozen.", before: "frozen: true" });

  const boundaries = after?.spec ? boundariesOf(after.spec) : [];
  for (const boundary of before.spec ? boundariesOf(before.spec) : []) {
    const old = relocated(boundary, moves);
    const denies = old.deny.every((pattern) => boundaries.some(({ deny }) => deny.includes(pattern)));
    const confines = !old.allow || boundaries.some(({ allow }) => allow?.every((each) => old.allow?.includes(each)));
    if (denies && confines) continue;
    found.push({
      change: "loosened",
      message: "A boundary forbids less than it did.",
      line: is?.lines.boundaries,
      before: spell([boundary]),
      after: spell(boundaries) || undefined,
    });
  }
  if (!after) return found;

  const [lock, lockNow] = [lockOf(sides.past, before), lockOf(sides.present, after)];
  if (lock.seal.length > 0 && lockNow.seal.length === 0)
    found.push({ change: "unsealed", message: "Its seal is gone, so drift is no longer seen." });
  const placeOf = ({ folder, spec }: Subject, globs: string[]): string =>
    JSON.stringify([folder, spec?.path.endsWith("/.aide") || spec?.frontmatter.fields.scope, globs]);
  if (placeOf(before, governsOf(lock)) !== placeOf(after, governsOf(lockNow))) {
    const governed = new Set((await territoryOf(sides.present, after, lockNow)).files);
    const { files } = await territoryOf(sides.past, before, lock);
    const left = files.filter((file) => !governed.has(file) && sides.present.isFile(file));
    if (left.length > 0) found.push({ change: "loosened", message: `It no longer governs ${listPaths(left)}.` });
  }
  return found;
}

/** A boundary has to follow the modules that it names. */
function relocated(boundary: Boundary, moves: ReadonlyMap<string, string>): Boundary {
  const follow = (pattern: string): string => {
    const from = [...moves.keys()]
      .filter((folder) => isWithin(pattern, folder))
      .sort()
      .at(-1);
    return from === undefined ? pattern : moves.get(from) + pattern.slice(from.length);
  };
  return { ...boundary, deny: boundary.deny.map(follow), allow: boundary.allow?.map(follow) };
}

function spell(boundaries: readonly Boundary[]): string {
  return boundaries
    .flatMap(({ deny, allow }) => [
      ...deny.map((each) => `deny: ${each}`),
      ...(allow ? [`allow: ${allow.join(", ")}`] : []),
    ])
    .join("\n");
}
