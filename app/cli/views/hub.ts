import type { ArtifactView, listArtifacts, Verification } from "../../../src/hub/artifact/describe.js";
import type { LinkResult } from "../../../src/hub/artifact/link.js";
import type { SetResult } from "../../../src/hub/artifact/rows.js";
import type { ScanResult } from "../../../src/hub/artifact/scan.js";
import type { Synced, SyncResult } from "../../../src/hub/artifact/sync.js";
import type { Created } from "../../../src/hub/canonical/create.js";
import type { listCanonicals, Outline, Selection } from "../../../src/hub/canonical/describe.js";
import type { FeatureChange, VersionDiff } from "../../../src/hub/canonical/diff.js";
import type { Distilled } from "../../../src/hub/canonical/distill.js";
import { cellText } from "../../../src/hub/canonical/pack.js";
import type { Accepted } from "../../../src/hub/canonical/proposals.js";
import type { Scaffolded, Updated } from "../../../src/hub/canonical/scaffold.js";
import type { Snapshot } from "../../../src/hub/canonical/snapshot.js";
import type { Exported, Imported } from "../../../src/hub/transfer.js";
import { count, excerpt } from "../../../src/text/phrases.js";
import { paint } from "../terminal.js";
import type { View } from "./index.js";

type Lines = (data: never) => string[];
type Got = Outline | Selection;

interface Overview {
  hub_path: string | null;
  total: number;
  concepts?: string[];
  artifacts?: string[];
}

export const canonical = viewBy(["concept", "concepts"], {
  init: ({ concept, path }: Created) => [`Created ${paint.bold(concept)} in ${path}.`],
  scaffold: (data: Scaffolded | Updated) =>
    "mode" in data
      ? updated(data)
      : [`Created ${paint.bold(data.concept)} in ${data.path}, with ${count(data.feature_count, "feature")}.`],
  list: ({ summaries }: ReturnType<typeof listCanonicals>) =>
    table(
      summaries.map(({ concept, error, version, feature_count = 0, artifact_count = 0, title }) =>
        error
          ? [concept, error]
          : [concept, `v${version}`, count(feature_count, "feature"), count(artifact_count, "artifact"), title],
      ),
      "No canonical packs yet.",
    ),
  get: (data: Got | { packs: Got[] }) =>
    ("packs" in data ? data.packs : [data]).flatMap((pack) => ("features" in pack ? selection(pack) : outline(pack))),
  snapshot: (data: Snapshot) => [
    `Kept v${data.snapshot_version} in ${data.snapshot_dir}. ${paint.bold(data.concept)} is now at v${data.version}.`,
    paint.dim(`Describe the migration in ${data.migration_note}.`),
  ],
  diff: ({ concept, from, to, changes }: VersionDiff) => [
    `${paint.bold(concept)} ${from} → ${to}`,
    ...changed(changes),
  ],
  import: ({ imported_as, path, backups = [] }: Imported) => [
    `Imported ${paint.bold(imported_as)} into ${path}.`,
    ...backups.map((backup) => `${paint.dim("backup")} ${backup}`),
  ],
  distill: (data: Distilled & { draft_file?: string }) =>
    "diff" in data ? distilled(data) : [JSON.stringify(data, null, 2)],
  "accept-concept": ({ concept, accepted_id }: Accepted) => [`Added ${paint.bold(accepted_id)} to ${concept}.`],
});

export const artifact = viewBy(["pack"], {
  scan: ({ artifacts, skipped }: ScanResult) => [
    ...table(
      artifacts.map(({ name, language, path, files, symbols, status }) => [
        name,
        language,
        path,
        count(files, "file"),
        count(symbols, "symbol"),
        status,
      ]),
      "No package was found.",
    ),
    ...labelled("No package in", skipped),
  ],
  sync: ({ results }: SyncResult) => (results.length > 0 ? results.flatMap(synced) : ["No artifacts yet."]),
  list: ({ summaries }: ReturnType<typeof listArtifacts>) =>
    table(
      summaries.map(({ name, source, kind, actions, references = actions, error }) => [
        name,
        source ?? kind ?? "-",
        error ?? references?.join(", "),
      ]),
      "No artifacts yet.",
    ),
  get: (data: ArtifactView) => [
    `${paint.bold(data.pack)}  ${data.source ?? "code elsewhere"}, ${count(data.symbol_count, "public symbol")}`,
    ...labelled("Links to", data.references),
    ...table(
      data.features.map(({ id, impl, tests, deviation, notes }) => [
        `  ${id}`,
        [impl, impl === "deviates" && deviation].filter(Boolean).join(": "),
        tests ? `tests: ${tests}` : "",
        cellText(notes),
      ]),
      "It links to no feature.",
    ),
    ...labelled("No symbol of a matching name for", data.no_matching_symbol),
  ],
  set: ({ pack, id, changed, row: { id: _id, canonical: _canonical, ...cells } }: SetResult) => [
    `${paint.bold(pack)} ${id}${changed ? "" : paint.dim(" (no change)")}`,
    ...table(Object.entries(cells).map(([column, cell]) => [`  ${column}`, cellText(cell)])),
  ],
  verify: ({ pack, entries }: Verification) =>
    entries.length === 0
      ? [paint.green(`${pack} has no gaps.`)]
      : entries.flatMap(({ tier, message, fix, accepted_drift }) => [
          `${(tier <= 2 ? paint.red : paint.yellow)(`tier ${tier}`)}  ${message}${accepted_drift ? " (accepted)" : ""}`,
          paint.dim(`        ${fix}`),
        ]),
  link: linked,
  "upgrade-canonical": linked,
  export: ({ exported, to }: Exported) => [`Copied ${paint.bold(exported)} to ${to}.`],
});

/** With no operation, a call that has one of `getters` is a `get`. */
function viewBy(getters: string[], views: Record<string, Lines>): View<object> {
  return (data, input) => {
    const operation = input.operation ?? (getters.some((name) => input[name]) ? "get" : "");
    const { warnings = [] } = data as { warnings?: string[] };
    const lines = (views[String(operation)] ?? overview)(data as never);
    // The distillation task is JSON for an agent to read, and holds its own warnings.
    const shown = "task" in data ? [] : warnings.map((warning) => `${paint.yellow("warning")} ${warning}`);
    return [...lines, ...shown].join("\n");
  };
}

function overview({ hub_path, total, concepts, artifacts }: Overview): string[] {
  if (!hub_path) return ["There is no hub yet. `intentree artifact scan` creates it."];
  const names = concepts ?? artifacts ?? [];
  const more = total > names.length ? [`  and ${total - names.length} more`] : [];
  const heading = `${count(total, concepts ? "canonical pack" : "artifact")} in ${hub_path}`;
  return [heading, ...names.map((name) => `  ${name}`), ...more, paint.dim("--help lists the operations.")];
}

function outline(pack: Outline): string[] {
  return [
    `${paint.bold(pack.concept)} v${pack.version}  ${pack.title}`,
    ...pack.feature_ids.map((id) => `  ${id}`),
    ...labelled("Columns", pack.columns),
    ...labelled("Removed", pack.tombstones),
    ...labelled("Snapshots", pack.snapshots.map(String)),
    ...labelled(
      "Proposals",
      pack.proposals?.map(({ name }) => name),
    ),
    ...table(pack.artifacts.map(({ name, version, done, total }) => [name, `v${version}`, `${done} of ${total} done`])),
  ];
}

function selection({ concept, version, features, index_md }: Selection): string[] {
  const rows = features.flatMap(({ id, artifacts, ...cells }) => {
    const states = Object.entries(artifacts).map(([name, impl]) => `${name}: ${impl}`);
    const filled = Object.entries({ ...cells, artifacts: states }).filter(([, cell]) => cellText(cell));
    return [paint.cyan(id), ...table(filled.map(([column, cell]) => [`  ${column}`, cellText(cell)]))];
  });
  return [`${paint.bold(concept)} v${version}`, ...(index_md ? [index_md] : []), ...rows];
}

function updated({ concept, added, removed, renamed, kept, unchanged }: Updated): string[] {
  return [
    `${paint.bold(concept)}: ${count(unchanged, "row")} unchanged`,
    ...added.map((id) => paint.green(`  + ${id}`)),
    ...removed.map((id) => paint.red(`  - ${id}`)),
    ...renamed.map(({ from, to }) => paint.yellow(`  ${from} → ${to}`)),
    ...labelled("Hand-written, with no symbol", kept),
  ];
}

function changed(changes: FeatureChange[]): string[] {
  if (changes.length === 0) return ["  No feature differs."];
  return changes.flatMap(({ id, change, breaking, renamed_to, cells = [] }) => [
    `  ${change.padEnd(8)} ${id}${renamed_to ? ` → ${renamed_to}` : ""}${breaking ? paint.red("  breaking") : ""}`,
    ...cells.flatMap(({ column, was, is }) => [
      ...(was ? [paint.red(`    - ${column}: ${was}`)] : []),
      ...(is ? [paint.green(`    + ${column}: ${is}`)] : []),
    ]),
  ]);
}

function distilled(data: Distilled & { draft_file?: string }): string[] {
  const draft = data.draft_file ? `--draft-file ${data.draft_file} in place of --executor, and ` : "";
  return [
    paint.bold(data.concept),
    ...changed(data.diff.changes),
    ...(data.replaces_index ? ["  replaced index.md"] : []),
    ...(data.proposed_concepts ?? []).map(({ name, spec }) => `  proposed ${name}: ${spec}`),
    data.applied ? "Saved." : `Nothing was saved. To save it, repeat this with ${draft}--apply.`,
  ];
}

function linked({ pack, canonical: reference, rows_added, changes }: LinkResult): string[] {
  const heading = `${paint.bold(pack)} links to ${reference}, with ${count(rows_added.length, "new row")}.`;
  return [heading, ...(changes ? changed(changes) : [])];
}

function synced({ pack, error, pruned, changed, code_drift = [], ...result }: Synced): string[] {
  const state = error ?? (pruned ? "pruned" : changed ? "updated" : "unchanged");
  const details = [
    ...table(code_drift.map(({ path, change }) => [change, path])),
    ...labelled("New symbols", result.symbols_added),
    ...labelled("Symbols gone", result.symbols_removed),
    ...labelled("New rows", result.rows_added),
  ];
  return [`${paint.bold(pack)}  ${state}`, ...details.map((line) => `  ${line}`)];
}

function labelled(label: string, items: string[] = []): string[] {
  return items.length > 0 ? [`${paint.dim(`${label}:`)} ${items.join(", ")}`] : [];
}

export function table(rows: (string | undefined)[][], empty?: string): string[] {
  if (rows.length === 0 && empty) return [empty];
  const widths: number[] = [];
  for (const row of rows)
    for (const [at, cell] of row.slice(0, -1).entries()) widths[at] = Math.max(widths[at] ?? 0, cell?.length ?? 0);
  const line = (row: (string | undefined)[]): string =>
    row.map((cell = "", at) => (at === row.length - 1 ? excerpt(cell, 2000) : cell.padEnd(widths[at] ?? 0))).join("  ");
  return rows.map((row) => line(row).trimEnd());
}
