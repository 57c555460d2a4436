// Gathers what a pull or an import changes here, and writes all of it in one step.
import { isDeepStrictEqual } from "node:util";
import { canonicalMatrix, canonicalMeta, type HubRecord } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import type { Replacements } from "../disk/write/together.js";
import { readableArtifacts } from "../hub/artifact/pack.js";
import { parseHubText, sizeLimit } from "../hub/hub-file.js";
import { HUB_CONFIG, isPack, NEW_HUB_CONFIG, writeHub } from "../hub/layout.js";
import { digest, HUB_LOCK, ITEM_FILES, type ItemKind, lockText, readRecords } from "../hub/lock.js";
import { referenceText } from "../hub/names.js";
import { backUp } from "../project/local.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure, outsideRoot } from "../text/failure.js";
import { childOf } from "../text/paths.js";
import { type Address, isAt } from "./address.js";
import { type Files, type Item, isSame, readItem, snapshotsToAdd } from "./items.js";
import { inFormOf } from "./merge.js";

/** Make and commit it under the hub's lock. */
export class Intake {
  readonly warnings: string[] = [];
  private readonly writes: Replacements = new Map();
  private readonly toBackUp: string[] = [];
  private readonly before: HubRecord[];
  private records: HubRecord[];

  constructor(
    private readonly project: Project,
    private readonly address: Address,
  ) {
    this.before = readRecords(project);
    this.records = this.before;
  }

  /** Those of this remote. */
  recorded(): HubRecord[] {
    return this.before.filter(({ origin }) => isAt(this.project, this.address, origin));
  }

  recordOf(item: Item): HubRecord | undefined {
    return this.recorded().find((record) => isSame(record, item));
  }

  /** A commit that changed nothing in the item leaves its record alone, so that the lock changes only for a reason. */
  record(fields: Omit<HubRecord, "origin">): void {
    const old = this.recordOf(fields as HubRecord);
    const record = { ...old, ...fields, origin: old?.origin ?? this.address.origin } as HubRecord;
    const state = ({ path, local, ref, chosen, files, pushed }: HubRecord): unknown => [
      path,
      local,
      ref,
      chosen,
      files,
      pushed,
    ];
    if (old && isDeepStrictEqual(state(old), state(record))) return;
    const { kind, name, origin, ...rest } = record;
    this.records = [...this.records.filter((each) => each !== old), { kind, name, origin, ...rest }];
  }

  /** For an item that is replaced whole, so that where it once came from says nothing of it. */
  forgetElsewhere(item: Item): void {
    this.records = this.records.filter((each) => !isSame(each, item) || each === this.recordOf(item));
  }

  ours(kind: ItemKind, folder: string): Files {
    if (this.project.leadsOutside(folder)) throw outsideRoot(folder);
    const present = ITEM_FILES[kind].map((name) => [name, childOf(folder, name)] as const);
    return new Map(
      present
        .filter(([, path]) => this.project.stat(path) || this.project.leadsOutside(path))
        .map(([name, path]) => [name, this.project.readBytes(path, sizeLimit(path))]),
    );
  }

  /** An item of the remote's. One that could not be read here is refused. */
  theirs(store: Project, kind: ItemKind, folder: string): ReturnType<typeof readItem> {
    const item = readItem(store, kind, folder);
    const text = (name: string): string => decodeText(item.files.get(name) ?? Buffer.alloc(0), childOf(folder, name));
    for (const name of item.files.keys()) text(name);
    if (kind === "canonical") parseHubText(text("matrix.yaml"), childOf(folder, "matrix.yaml"), canonicalMatrix);
    if (
      kind === "canonical"
        ? !parseHubText(text("meta.yaml"), childOf(folder, "meta.yaml"), canonicalMeta)
        : item.files.size === 0
    ) {
      throw new Failure("parse_error", `${folder} lacks its main file, or has a link in its place.`, "Mend it there.");
    }
    for (const name of item.irregular)
      this.warnings.push(`${childOf(folder, name)} of the remote is not a regular file, and was left out.`);
    return item;
  }

  /** Makes a folder hold `files`, and returns the names that change. A file is backed up unless `kept` has its hash. */
  replace(item: Item, folder: string, files: Files, kept?: HubRecord["files"]): string[] {
    const ours = this.ours(item.kind, folder);
    return ITEM_FILES[item.kind].filter((name) => {
      const [old, next, path] = [ours.get(name), files.get(name), childOf(folder, name)];
      if ((old && digest(old)) === (next && digest(next))) return false;
      if (old && kept && kept[name] !== digest(old)) this.toBackUp.push(path);
      this.writes.set(path, next && inFormOf(next, old, name));
      return true;
    });
  }

  /** Keeps the version that a pack leaves, and takes the remote's snapshots that are not here. Call before `replace`. */
  keepVersions(concept: string, folder: string, files: Files, from: { store: Project; folder: string }): string[] {
    const ours = this.ours("canonical", folder);
    const [old, version = 1] = [versionOf(ours), versionOf(files)];
    const has = (name: string): boolean => isPack(this.project, childOf(folder, name));
    const isLinked = (): boolean =>
      readableArtifacts(this.project).some((each) =>
        each.references.includes(referenceText({ concept, version: old })),
      );
    const added = snapshotsToAdd(from.store, from.folder, version, (name) => has(name) || name === `v${old}`);
    if (old !== undefined && old !== version && !has(`v${old}`) && (old < version || isLinked())) {
      for (const [name, bytes] of ours) added.set(`v${old}/${name}`, bytes);
    }
    for (const [path, bytes] of added) this.writes.set(childOf(folder, path), bytes);
    return [...new Set([...added.keys()].map((path) => path.split("/")[0] ?? ""))];
  }

  /** Returns the backups that it made. */
  async commit(): Promise<string[]> {
    const { project, writes } = this;
    if (this.records !== this.before) writes.set(HUB_LOCK, Buffer.from(lockText(this.records)));
    if (writes.size > 0 && !project.stat(HUB_CONFIG)) writes.set(HUB_CONFIG, Buffer.from(NEW_HUB_CONFIG));
    const backups: string[] = [];
    for (const path of this.toBackUp) backups.push(await backUp(project, path));
    await writeHub(project, writes);
    return backups;
  }
}

export function versionOf(pack: Files): number | undefined {
  const bytes = pack.get("meta.yaml");
  const meta = bytes && attempt(() => parseHubText(decodeText(bytes, ""), "meta.yaml", canonicalMeta));
  return meta instanceof Failure ? undefined : meta?.version;
}
