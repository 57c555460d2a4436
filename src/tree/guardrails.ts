import { boundary } from "../../schemas/spec.js";
import { joinPath, parentOf, withSlashes } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { specsBinding } from "./modules.js";
import type { TreeFile } from "./tree-file.js";

export interface Boundary {
  spec: TreeFile;
  deny: string[];
  allow?: string[];
  reason?: string;
  remedy?: string;
}

/** A spec's own boundaries. A malformed one is left to the `invalid-guardrail` rule. */
export function boundariesOf(spec: TreeFile): Boundary[] {
  return [spec.frontmatter.fields.boundaries ?? []].flat().flatMap((given) => {
    const { deny = [], allow, reason, remedy } = boundary.safeParse(given).data ?? {};
    const resolved = (patterns: string | string[]): string[] =>
      [patterns].flat().map((each) => fromSpec(spec, withSlashes(each)));
    return allow || deny.length > 0
      ? [{ spec, deny: resolved(deny), allow: allow ? resolved(allow) : undefined, reason, remedy }]
      : [];
  });
}

/** The documents that a spec says it was drawn from, as project paths. URLs are left out: nothing is fetched. */
export function sourcesOf(project: Project, spec: TreeFile): string[] {
  const named = [spec.frontmatter.fields.sources ?? []].flat().filter((source) => typeof source === "string");
  return named
    .filter((source) => !source.includes("://"))
    .map((source) => {
      const path = withSlashes(source.split("#")[0] ?? "");
      const places = [fromSpec(spec, path), joinPath(path), joinPath(parentOf(spec.path), path)];
      return places.find((place) => project.stat(place)) ?? fromSpec(spec, path);
    });
}

/** The spec that freezes a path, if one does. A descendant cannot lift it. */
export function frozenBy(project: Project, path: string): string | undefined {
  return specsBinding(project, path).find((spec) => spec.frontmatter.fields.frozen === true)?.path;
}

/** A path counts from the root, unless it starts with `./` or `../`. */
function fromSpec(spec: TreeFile, path: string): string {
  return /^\.\.?\//.test(path) ? joinPath(parentOf(spec.path), path) : path.replace(/^\//, "");
}
