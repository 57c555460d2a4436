// What `list`, `get` and `verify` say of artifacts.

import { outlineIfReadable } from "../../code/symbols.js";
import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { compareText, joinPath, nameOf } from "../../text/paths.js";
import { count } from "../../text/phrases.js";
import { countTiers, type Entry } from "../../tree/status-entry.js";
import { type Cells, cellText } from "../canonical/pack.js";
import type { FeatureProofs } from "../feature-proofs.js";
import { artifactFolders, HUB, requireHub } from "../layout.js";
import { idPart } from "../names.js";
import { hubEntries } from "../tiers.js";
import { actionsIn, hubUseFolders } from "../use-files.js";
import { type ApiSymbol, artifactSymbols } from "./api-index.js";
import { linkedPacks, type Requirement, readArtifactMeta, requireArtifact, requirementsOf } from "./pack.js";
import { rowData } from "./rows.js";
import { sourceFolder } from "./source.js";

interface ArtifactSummary {
  name: string;
  source?: string;
  references?: string[];
  /** For a library's AE Use files, which have no `meta.yaml`. `aide_use` reads them. */
  kind?: "use";
  actions?: string[];
  error?: string;
}

export function listArtifacts(project: Project): { artifacts: string[]; summaries: ArtifactSummary[] } {
  requireHub(project);
  const summaries = [...artifactFolders(project)].map(([name, folder]): ArtifactSummary => {
    const meta = attempt(() => readArtifactMeta(project, folder));
    if (meta instanceof Failure) return { name, error: meta.message };
    return { name, source: sourceFolder(project, meta), references: meta.references_canonical ?? [] };
  });
  const guides = new Map(
    hubUseFolders(project, HUB)
      .toReversed()
      .map((folder) => [nameOf(folder), folder]),
  );
  for (const [name, folder] of guides) {
    if (!artifactFolders(project).has(name)) summaries.push({ name, kind: "use", actions: actionsIn(project, folder) });
  }
  summaries.sort((a, b) => compareText(a.name, b.name));
  return { artifacts: summaries.map(({ name }) => name), summaries };
}

export interface ArtifactView {
  pack: string;
  path: string;
  title: string;
  source?: string;
  license?: string;
  references: string[];
  requires: Omit<Requirement, "path">[];
  symbol_count: number;
  /** A row for each feature that it links to. */
  features: Cells[];
  /** A hint only: a feature need not be one symbol. */
  no_matching_symbol: string[];
}

export async function describeArtifact(project: Project, pack: string): Promise<ArtifactView> {
  const artifact = requireArtifact(project, pack);
  const symbols = await artifactSymbols(project, artifact);
  const source = sourceFolder(project, artifact.meta);
  const hasSymbolFor = symbolMatcher(await namesWithMembers(project, source, symbols));
  const features = linkedPacks(project, artifact).flatMap(({ concept: canonical, live }) =>
    live.map(({ id }): Cells & { id: string } => {
      const row = artifact.row(canonical, id);
      return row ? { ...rowData(row), canonical } : { id, canonical, impl: "missing" };
    }),
  );
  const expected = features.filter((row) => row.impl !== "n_a" && row.impl !== "deviates");
  return {
    pack,
    path: artifact.folder,
    title: cellText(artifact.meta.title),
    source,
    license: cellText(artifact.meta.license?.spdx) || undefined,
    references: artifact.references,
    requires: requirementsOf(project, artifact).map(({ path: _path, ...requirement }) => requirement),
    symbol_count: symbols.length,
    features,
    no_matching_symbol: expected.map(({ id }) => id).filter((id) => !hasSymbolFor(id)),
  };
}

/** A feature is as often a method of a public type as a symbol of its own. */
async function namesWithMembers(project: Project, source: string | undefined, symbols: ApiSymbol[]): Promise<string[]> {
  const names = new Set(symbols.map(({ name }) => name));
  const members: string[] = [];
  for (const file of new Set(source === undefined ? [] : symbols.map((symbol) => joinPath(source, symbol.file)))) {
    for (const { name, parent } of (await outlineIfReadable(project, file)).symbols) {
      if (parent && names.has(parent)) members.push(name, `${parent}.${name}`);
    }
  }
  return [...names, ...members];
}

/** `cart.line_total` matches `lineTotal`, `LineTotal`, `cart_line_total` and `Cart.lineTotal`. */
function symbolMatcher(spellings: string[]): (id: string) => boolean {
  const squeeze = (name: string): string => name.replaceAll("_", "");
  const names = new Set(spellings.map((name) => squeeze(idPart(name))));
  return (id) => {
    const parts = id.slice(id.lastIndexOf("/") + 1).split(".");
    return parts.some((_part, at) => names.has(squeeze(parts.slice(at).join(""))));
  };
}

export interface Verification {
  pack: string;
  entries: Entry[];
  tier_counts: Record<string, number>;
  warnings?: string[];
}

/** With `strict`, an entry of tier 1 or 2 that is not accepted is a `verify_failed`. */
export async function verify(
  project: Project,
  pack: string,
  strict: boolean,
  proofOf: FeatureProofs,
): Promise<Verification> {
  requireHub(project);
  const entries = await hubEntries(project, proofOf, pack);
  const report = { pack, entries, tier_counts: countTiers(entries) };
  if (!strict) return report;
  const open = entries.filter((entry) => !entry.accepted_drift);
  const gating = open.filter((entry) => entry.tier <= 2);
  if (gating[0]) {
    const message = `${pack} has ${count(gating.length, "unaccepted entry", "unaccepted entries")} of tier 1 or 2.`;
    throw new Failure("verify_failed", `${message} ${gating[0].message}`, gating[0].fix, report);
  }
  const unfinished = open.filter((entry) => entry.tier === 3 && entry.feature_id).length;
  if (unfinished === 0) return report;
  return { ...report, warnings: [`Tier 3 does not gate: ${count(unfinished, "feature")} unfinished or unproven.`] };
}
