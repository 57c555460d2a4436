// Lints the hub's packs, for `aide_validate`.
import { artifactMatrix, deviation, hubConfig, proposalsFile } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import type { Finding } from "../tree/rules/finding.js";
import { type Artifact, acceptedDrift, linkedPacks, type Row, readArtifact, requirementsOf } from "./artifact/pack.js";
import { type CanonicalPack, type Cells, cellText, findCanonical, readCanonical } from "./canonical/pack.js";
import { readHubFile, sizeLimit } from "./hub-file.js";
import { artifactFolders, conceptFolder, HUB_CONFIG, listConcepts, listSnapshots } from "./layout.js";
import { HUB_LOCK, readRecords } from "./lock.js";
import { FEATURE_ID_FORM, isFeatureId } from "./names.js";
import { packRules } from "./rules.js";

const MAX_FEATURES = 50;
const MAX_WORDS = 1500;

function finding(rule: string, path: string, line: number, message: string, fix: string): Finding {
  const severity = packRules[rule]?.severity ?? (rule === "unsafe-yaml" ? "warning" : "error");
  return { rule, severity, path, line, message, fix };
}

export async function packFindings(project: Project): Promise<Finding[]> {
  const findings: Finding[][] = [];
  const check = <T>(path: string, read: () => T, lint?: (value: T) => Finding[]): void => {
    const result = attempt(() => {
      const value = read();
      return lint?.(value) ?? [];
    });
    findings.push(result instanceof Failure ? [unreadable(path, result)] : result);
  };

  const config = attempt(() => readHubFile(project, HUB_CONFIG, hubConfig));
  // The parser's own words may quote the file, which can hold an API key.
  if (config instanceof Failure) findings.push([{ ...unreadable(HUB_CONFIG, config), message: "It is malformed." }]);

  check(HUB_LOCK, () => readRecords(project));

  for (const concept of listConcepts(project)) {
    await project.tick("Checking packs");
    const folder = conceptFolder(concept);
    const read = (from: string): CanonicalPack => readCanonical(project, from, concept);
    check(
      folder,
      () => read(folder),
      (pack) => lintCanonical(project, pack),
    );
    check(folder, () => readHubFile(project, `${folder}/.last_proposals.json`, proposalsFile));
    for (const version of listSnapshots(project, concept)) check(folder, () => read(conceptFolder(concept, version)));
  }
  for (const folder of artifactFolders(project).values()) {
    await project.tick("Checking artifacts");
    check(
      folder,
      () => readArtifact(project, folder),
      (artifact) => {
        check(folder, () => requirementsOf(project, artifact));
        check(folder, () => acceptedDrift(project, artifact));
        return lintArtifact(project, artifact);
      },
    );
  }
  return findings.flat();
}

function unreadable(folder: string, { message, hint, details }: Failure): Finding {
  const { path = folder, line = 1, reason = message } = (details ?? {}) as Partial<Finding & { reason: string }>;
  return finding("parse-error", path, line, reason, hint);
}

function lintCanonical(project: Project, pack: CanonicalPack): Finding[] {
  const [meta, matrix] = [`${pack.folder}/meta.yaml`, `${pack.folder}/matrix.yaml`];
  const findings = lintIds(matrix, pack.rows, (row) => pack.byId.get(row.id));
  if (!cellText(pack.meta.license?.spdx)) {
    const fix = "Add license, with its spdx and url, so that others know whether they may reuse the pack.";
    findings.push(finding("missing-field", meta, 1, `${pack.concept} has no license.`, fix));
  }
  if (!pack.meta.sources?.length) {
    const fix = "List under sources what it is based on, each with a kind, title and url.";
    findings.push(finding("missing-sources", meta, 1, `${pack.concept} names no sources.`, fix));
  }
  const split = "Split it into narrower concepts, so that each can be read whole.";
  if (pack.live.length > MAX_FEATURES) {
    const message = `${pack.concept} has ${pack.live.length} features, over ${MAX_FEATURES}.`;
    findings.push(finding("pack-bloat", matrix, 1, message, split));
  }
  const index = `${pack.folder}/index.md`;
  const prose = project.isFile(index)
    ? project.derive("hub-words", index, (bytes) => countWords(decodeText(bytes, index)), sizeLimit(index))
    : 0;
  const words = pack.live.reduce((sum, row) => sum + countWords(`${row.spec} ${row.invariant}`), prose);
  if (words > MAX_WORDS) {
    const message = `${pack.concept} has ${words} words in its index and rows, over ${MAX_WORDS}.`;
    findings.push(finding("pack-bloat", prose > words / 2 ? index : matrix, 1, message, split));
  }
  return findings;
}

/** Chinese and Japanese have no spaces: about two of their characters make a word. */
function countWords(text: string): number {
  return text.match(/[\u3040-\u30ff\u3400-\u9fff]{1,2}|[\p{L}\p{N}][^\s\u3000-\u30ff\u3400-\u9fff]*/gu)?.length ?? 0;
}

function lintArtifact(project: Project, artifact: Artifact): Finding[] {
  const matrix = `${artifact.folder}/matrix.yaml`;
  const findings = lintIds(matrix, artifact.rows, (row) => artifact.row(row.canonical, row.id));
  for (const { id, canonical, line } of orphanedRows(project, artifact)) {
    const message = `No pack that ${artifact.name} links to has ${id}${canonical && ` of ${canonical}`}, so this row counts for nothing.`;
    findings.push(finding("orphaned-row", matrix, line, message, "Correct its id or canonical, or delete the row."));
  }
  for (const row of artifact.rows.filter(isUnexplained)) {
    const fix = `Set deviation to one of ${deviation.options.join(", ")}, and give the reason in notes.`;
    const message = `${row.id} deviates, and does not say how and why.`;
    findings.push(finding("unexplained-deviation", matrix, row.line, message, fix));
  }
  for (const line of readHubFile(project, matrix, artifactMatrix)?.booleanLines ?? []) {
    findings.push(finding("unsafe-yaml", matrix, line, "tests is a boolean, which AE refuses.", "Write yes or no."));
  }
  return findings;
}

/** Rows that say something, about no known feature. While a link is broken, nothing can be told. */
function orphanedRows(project: Project, artifact: Artifact): Row[] {
  const linked = linkedPacks(project, artifact);
  if (linked.length === 0 || linked.length < artifact.references.length) return [];
  // A row may be ahead of a pinned link.
  const live = linked.map(({ concept }) => attempt(() => findCanonical(project, { concept })));
  const packs = [...linked, ...live.flatMap((pack) => (pack && !(pack instanceof Failure) ? [pack] : []))];
  const isKnown = ({ id, canonical }: Row): boolean =>
    packs.some((pack) => pack.byId.has(id) && (canonical === "" || canonical === pack.concept));
  return artifact.rows.filter((row) => row.impl !== "missing" && isFeatureId(row.id) && !isKnown(row));
}

export function isUnexplained({ impl, cells }: { impl: string; cells: Cells }): boolean {
  if (impl !== "deviates") return false;
  return !deviation.safeParse(cells.deviation).success || !(cellText(cells.notes) || cellText(cells.reason));
}

function lintIds<T extends { id: string; line: number }>(
  path: string,
  rows: T[],
  firstOf: (row: T) => T | undefined,
): Finding[] {
  return rows.flatMap((row) => {
    if (!isFeatureId(row.id)) {
      return [finding("invalid-feature-id", path, row.line, `"${row.id}" is not a feature id.`, FEATURE_ID_FORM)];
    }
    const first = firstOf(row);
    if (!first || first === row) return [];
    const message = `${row.id} already has a row, on line ${first.line}.`;
    return [finding("duplicate-feature-id", path, row.line, message, "Merge the two rows, or give one another id.")];
  });
}
