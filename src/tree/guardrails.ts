// The file-read hook loads this, so it reads the fields without zod.

import type { Project } from "../disk/project.js";
import { pathMatcher } from "../disk/walk/globs.js";
import { joinPath, parentOf, withSlashes } from "../text/paths.js";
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
    if (!isBoundary(given)) return [];
    const { deny = [], allow, reason, remedy } = given;
    const resolved = (patterns: string | string[]): string[] =>
      [patterns].flat().map((each) => fromSpec(spec, withSlashes(each)));
    return allow || deny.length > 0
      ? [{ spec, deny: resolved(deny), allow: allow ? resolved(allow) : undefined, reason, remedy }]
      : [];
  });
}

type Patterns = string | string[];

function isBoundary(given: unknown): given is { deny?: Patterns; allow?: Patterns; reason?: string; remedy?: string } {
  const { deny = [], allow = [], reason = "", remedy = "" } = (given ?? {}) as Record<string, unknown>;
  const arePatterns = [deny, allow].flat().every((each) => typeof each === "string" && each !== "");
  return (
    arePatterns && typeof reason === "string" && typeof remedy === "string" && typeof given === "object" && !!given
  );
}

/** A boundary as an agent is told of it. */
export type ToldBoundary = Omit<Boundary, "spec"> & { spec: string };

/** What the code at some paths may not import. A denial is left out where it shields the folder that they are in. */
export function boundariesOver(project: Project, paths: readonly string[]): ToldBoundary[] {
  const bound = paths.map((path) => ({ path, specs: specsBinding(project, path) }));
  const specs = new Map(bound.flatMap((each) => each.specs).map((spec) => [spec.path, spec]));
  return [...specs.values()].flatMap(boundariesOf).flatMap((boundary) => {
    const spec = boundary.spec.path;
    const under = bound.filter((each) => each.specs.some(({ path }) => path === spec));
    const deny = boundary.deny.filter((pattern) => {
      const denies = pathMatcher([pattern]);
      return denies(spec) || under.some(({ path }) => !denies(path));
    });
    return deny.length > 0 || boundary.allow ? { ...boundary, spec, deny } : [];
  });
}

/** A boundary in sentences. */
export function describeBoundary({ spec, deny, allow, reason, remedy }: ToldBoundary): string {
  const rules = [
    deny.length > 0 && `forbids importing ${deny.join(", ")}`,
    allow && `limits imports from the project to ${["its own files", ...allow].join(", ")}`,
  ];
  const said = [`${spec} ${rules.filter(Boolean).join(", and ")}.`, reason, remedy];
  return said.flatMap((text) => text?.trim().replace(/\s+/g, " ") || []).join(" ");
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
