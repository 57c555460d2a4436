import type { Project } from "../../disk/project.js";
import { boundariesOver, frozenBy, type ToldBoundary } from "../../tree/guardrails.js";
import type { TreeFile } from "../../tree/tree-file.js";
import { type BindingFeature, featuresGoverning } from "./governing-features.js";
import { specsGoverning } from "./governing-specs.js";

export interface Inherited {
  outcomes: { spec: string; id: string; text: string }[];
  features?: BindingFeature[];
  /** The spec that freezes it. */
  frozen?: string;
  boundaries?: ToldBoundary[];
  warnings: string[];
}

/** All that binds a change to some paths, root first. The spec at `shown` is left out, as the reader has its text. */
export async function inheritedBy(project: Project, paths: readonly string[], shown?: string): Promise<Inherited> {
  const specs = new Map<string, TreeFile>();
  const features = new Map<string, BindingFeature>();
  for (const path of paths) {
    for (const spec of await specsGoverning(project, path)) if (spec.path !== shown) specs.set(spec.path, spec);
    for (const each of await featuresGoverning(project, path)) features.set(`${each.pack} ${each.id}`, each);
  }
  const boundaries = boundariesOver(project, paths).filter(({ spec }) => spec !== shown);
  return {
    outcomes: [...specs].flatMap(([spec, { outcomes }]) => outcomes.map(({ id, text }) => ({ spec, id, text }))),
    features: features.size > 0 ? [...features.values()] : undefined,
    frozen: paths.map((path) => frozenBy(project, path)).find(Boolean),
    boundaries: boundaries.length > 0 ? boundaries : undefined,
    warnings: [...specs].flatMap(([spec, { frontmatter }]) => {
      const { fault } = frontmatter;
      return fault
        ? `The outcomes of ${spec} are absent, as it cannot be read on line ${fault.line}: ${fault.message}`
        : [];
    }),
  };
}
