// `.ae_hub/hub.lock`: where each pulled or pushed item came from, and what it held then.
import { hash } from "node:crypto";
import { type HubRecord, hubLock } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { childOf, compareText, nameOf } from "../text/paths.js";
import { yamlText } from "./hub-edit.js";
import { readHubFile, sizeLimit } from "./hub-file.js";
import { artifactFolder, conceptFolder, HUB } from "./layout.js";
import { isConcept } from "./names.js";
import { ACTIONS, LIBRARY_ID, useFile } from "./use-files.js";

export const HUB_LOCK = `${HUB}/hub.lock`;

export type ItemKind = HubRecord["kind"];
export type Hashes = HubRecord["files"];

/** All that travels. Bindings and drift are about one project's tests, and `hub.yaml` may hold a key. */
export const ITEM_FILES: Record<ItemKind, string[]> = {
  canonical: ["CHANGELOG.md", "index.md", "matrix.yaml", "meta.yaml"],
  use: ["README.md", "ae_bootstrap.md", "ae_context.md", ...ACTIONS.map((action) => useFile(".", action))],
};

export function isItemName(kind: ItemKind, name: string): boolean {
  return kind === "use" ? LIBRARY_ID.test(name) : isConcept(name);
}

/** The CLI's flag that names an item. */
export function flagOf(kind: ItemKind): string {
  return kind === "use" ? "--library-id" : "--concept";
}

/** An item has one record for each remote that it is shared with. */
export function readRecords(project: Project): HubRecord[] {
  const lock = attempt(() => readHubFile(project, HUB_LOCK, hubLock)?.value);
  if (lock instanceof Failure) {
    if (lock.code !== "parse_error" || !/^version: *(?!1\b)\d/m.test(project.readText(HUB_LOCK, sizeLimit(HUB_LOCK))))
      throw lock;
    throw new Failure("unsupported_version", `${HUB_LOCK} was written by a later intentree.`, "Upgrade intentree.");
  }
  return (lock?.items ?? []).filter(({ kind, name }) => isItemName(kind, name));
}

export function lockText(records: HubRecord[]): string {
  const key = ({ kind, name, origin }: HubRecord): string => `${kind} ${name} ${origin}`;
  return yamlText({ version: 1, items: records.toSorted((a, b) => compareText(key(a), key(b))) });
}

export function itemFolder({ kind, name, local }: Pick<HubRecord, "kind" | "name" | "local">): string {
  if (kind === "canonical") return conceptFolder(name);
  // A pull writes there, so the lock cannot name just any folder.
  return local !== undefined && ["ae_use", ".ae_use", name].includes(nameOf(local))
    ? local
    : artifactFolder("use", name);
}

/** Of the text, so that a checkout with other line ends is no edit. */
export function digest(bytes: Buffer): string {
  const text = attempt(() => decodeText(bytes, ""));
  return hash("sha256", text instanceof Failure ? bytes : text);
}

/** The files that differ from a record. Nothing if the item is not here at all. */
export function editedFiles(project: Project, record: HubRecord): string[] | undefined {
  const paths = ITEM_FILES[record.kind].map((name) => [name, childOf(itemFolder(record), name)] as const);
  if (!paths.some(([, path]) => project.isFile(path))) return undefined;
  const digestOf = (path: string): unknown =>
    project.isFile(path) ? attempt(() => project.derive("hub-digest", path, digest, sizeLimit(path))) : undefined;
  return paths.filter(([name, path]) => digestOf(path) !== record.files[name]).map(([name]) => name);
}

/** Of an item's records, the one that it is closest to. A lock that cannot be read is validate's to report. */
export function recordOf(project: Project, kind: ItemKind, name: string): HubRecord | undefined {
  const records = attempt(() => readRecords(project));
  const own = records instanceof Failure ? [] : records.filter((each) => each.kind === kind && each.name === name);
  return own.find((record) => editedFiles(project, record)?.length === 0) ?? own[0];
}
