// Tier 2: features that one artifact requires of another, and that are not there.

import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { compareText } from "../text/paths.js";
import { count } from "../text/phrases.js";
import { type Entry, entry } from "../tree/status-entry.js";
import { type Artifact, acceptedDrift, linkedPacks, type Requirement, requirementsOf } from "./artifact/pack.js";
import { type CanonicalPack, findCanonical } from "./canonical/pack.js";
import type { FeatureProofs } from "./feature-proofs.js";
import { readReference, withoutVersion } from "./names.js";

interface Obstacle {
  id?: string;
  /** Ends the sentence that starts with the feature's name. */
  state: string;
  fix: string;
}

interface Blocker extends Obstacle {
  upstream: string;
  canonical: string;
  path: string;
  /** Each artifact that waits, and whether the wait is accepted. */
  waiting: Map<string, boolean>;
}

/** One entry for each upstream feature, the most depended-on first. With `pack`, those that it waits for. */
export function blockerEntries(
  project: Project,
  artifacts: Artifact[],
  proofOf: FeatureProofs,
  pack?: string,
): Entry[] {
  const byName = new Map(artifacts.map((artifact) => [artifact.name, artifact]));
  const accepts = (artifact: Artifact | undefined, canonical: string, id = "*"): boolean => {
    if (!artifact) return false;
    const accepted = project.once(`accepted ${artifact.folder}`, () => attempt(() => acceptedDrift(project, artifact)));
    if (!(accepted instanceof Failure) && accepted(canonical, id)) return true;
    return proofOf(artifact.name, canonical, id)?.accepted !== undefined;
  };

  const blockers = new Map<string, Blocker>();
  for (const artifact of artifacts) {
    const stated = attempt(() => requirementsOf(project, artifact));
    for (const requirement of stated instanceof Failure ? [] : stated) {
      const upstream = byName.get(requirement.artifact);
      const canonical = withoutVersion(requirement.canonical);
      for (const obstacle of obstacles(project, requirement, upstream, proofOf)) {
        const key = [requirement.artifact, canonical, obstacle.id].join("\n");
        const path = upstream && obstacle.id ? `${upstream.folder}/matrix.yaml` : requirement.path;
        const blocker = blockers.get(key) ?? {
          ...obstacle,
          upstream: requirement.artifact,
          canonical,
          path,
          waiting: new Map(),
        };
        const accepted = accepts(artifact, canonical, obstacle.id) || accepts(upstream, canonical, obstacle.id);
        blockers.set(key, blocker);
        blocker.waiting.set(artifact.name, accepted);
      }
    }
  }

  return [...blockers]
    .filter(([, blocker]) => pack === undefined || blocker.waiting.has(pack))
    .sort(([keyA, a], [keyB, b]) => b.waiting.size - a.waiting.size || compareText(keyA, keyB))
    .map(([, blocker]) => toEntry(blocker, pack));
}

function obstacles(
  project: Project,
  requirement: Requirement,
  upstream: Artifact | undefined,
  proofOf: FeatureProofs,
): Obstacle[] {
  const canonical = withoutVersion(requirement.canonical);
  const named = new Set(requirement.features.filter((id) => id !== "*"));
  const wantsAll = requirement.features.includes("*");
  const pack = requiredPack(project, requirement, upstream);
  const ids = new Set([...named, ...(wantsAll && pack ? pack.live.map((feature) => feature.id) : [])]);
  const correct = `Correct ${requirement.path}`;

  const found = [...ids].flatMap((id): Obstacle[] => {
    if (!upstream) return [{ id, state: "has no readable artifact", fix: `${correct}, or scan for the package.` }];
    if (pack && pack.byId.get(id)?.removed !== false) {
      return [{ id, state: `is not a live feature of ${canonical}`, fix: `${correct}.` }];
    }
    const proof = proofOf(upstream.name, canonical, id)?.proof;
    if (proof === "failing") return [{ id, state: "has a failing test", fix: `Make it pass in ${upstream.name}.` }];
    const row = upstream.row(canonical, id);
    const impl = row?.impl === "deviates" && row.cells.deviation === "omitted" ? "omitted" : (row?.impl ?? "missing");
    if (impl === "done" || impl === "deviates" || (impl === "n_a" && !named.has(id))) return [];
    return [{ id, state: `is ${impl}`, fix: `Finish it in ${upstream.name}, then set impl: done with aide_artifact.` }];
  });
  if (wantsAll && !pack) found.push({ state: "names no readable canonical pack", fix: `${correct}.` });
  return found;
}

/** The version that the requirement pins, else the one that the upstream follows, else the live one. */
function requiredPack(project: Project, requirement: Requirement, upstream?: Artifact): CanonicalPack | undefined {
  const followed = upstream && linkedPacks(project, upstream).find((pack) => pack.concept === requirement.canonical);
  const reference = readReference(requirement.canonical);
  const pack = followed ?? (reference && attempt(() => findCanonical(project, reference)));
  return pack instanceof Failure ? undefined : pack;
}

function toEntry({ upstream, canonical, id, state, fix, path, waiting }: Blocker, pack?: string): Entry {
  const accepted = pack === undefined ? [...waiting.values()].every(Boolean) : waiting.get(pack);
  return entry(2, {
    message: `${upstream}: ${id ?? canonical} ${state}, and blocks ${count(waiting.size, "artifact")}.`,
    fix,
    path,
    artifact: upstream,
    canonical,
    feature_id: id,
    downstream_count: waiting.size,
    downstream: [...waiting.keys()],
    accepted_drift: accepted || undefined,
  });
}
