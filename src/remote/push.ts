// Sends packs and AE Use files to a remote, unless that would undo someone's change.
import { isDeepStrictEqual } from "node:util";
import type { HubRecord } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import type { Replacements } from "../disk/write/together.js";
import { packFindings } from "../hub/findings.js";
import { conceptFolder, HUB, isPack, withHubLock } from "../hub/layout.js";
import { flagOf, type Hashes, ITEM_FILES, itemFolder, readRecords } from "../hub/lock.js";
import { Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { childOf, foldersDownTo, nameOf, parentOf } from "../text/paths.js";
import { count } from "../text/phrases.js";
import { type Finding, settleFindings } from "../tree/rules/finding.js";
import { checkFolder } from "../use/check.js";
import { findLibraries } from "../use/libraries.js";
import { addressOf } from "./address.js";
import { Intake, versionOf } from "./intake.js";
import { folderIn, hashesOf, type Item, isSame, namedItems, offeredBy, readItem, snapshotsToAdd } from "./items.js";
import { inFormOf } from "./merge.js";
import type { PullRequest } from "./pull.js";
import { isHubItself, type Remote, type Tree, withRemote } from "./remote.js";

const code = "hub_push_failed";

export type PushRequest = Omit<PullRequest, "ref" | "resolve"> & { branch?: string };

export interface PushResult {
  origin: string;
  branch: string | null;
  commit: string | null;
  items: (Item & { status: "created" | "updated" | "unchanged"; path: string; files: string[] })[];
  warnings?: string[];
  dry_run?: true;
}

export async function push(project: Project, request: PushRequest): Promise<PushResult> {
  const [item, second] = namedItems(request);
  if (!item || second) {
    throw new Failure("validation_error", "A push sends one item.", "Name it with --library-id or with --concept.");
  }
  const records = readRecords(project).filter((record) => isSame(record, item));
  const address = addressOf(project, request.remote, { records, from: request.from, code });
  const folder = await checkedFolder(project, item);
  const wantsRef = request.branch !== undefined || records.some(({ chosen }) => chosen);
  return withRemote(project, address, { code, wantsRef }, (remote) => {
    const work = (): Promise<PushResult> => pushItem(project, remote, item, folder, request);
    return request.dryRun ? work() : withHubLock(project, () => remote.exclusively(work));
  });
}

async function pushItem(
  project: Project,
  remote: Remote,
  item: Item,
  folder: string,
  request: PushRequest,
): Promise<PushResult> {
  const { origin } = remote.address;
  const intake = new Intake(project, remote.address);
  const record = intake.recordOf(item);
  const followed = (record?.chosen && !record.pinned ? record.ref : undefined) ?? remote.branch;
  const branch = request.branch ?? followed;
  const onto = await treeOf(remote, branch, followed);
  const found = await folderIn(onto.store, item, record?.path);
  const path = found ?? (await placeFor(onto.store, item));
  const [ours, theirs] = [readItem(project, item.kind, folder), readItem(onto.store, item.kind, path)];
  const [hashes, remoteHashes] = [hashesOf(ours.files), hashesOf(theirs.files)];

  const differing = ITEM_FILES[item.kind].filter(
    (name) => hashes[name] !== remoteHashes[name] && !ours.irregular.includes(name),
  );
  const isKnown =
    isDeepStrictEqual(remoteHashes, record?.files) || record?.pushed?.[branch ?? ""] === hashOfAll(remoteHashes);
  if (theirs.files.size > 0 && differing.length > 0 && !isKnown) {
    const state = record ? "has changed there since it was last pulled" : "is there already, and was never pulled";
    const hint = `Pull it first: intentree hub pull ${origin} ${flagOf(item.kind)} ${item.name}`;
    throw new Failure("hub_conflict", `${item.name} was not pushed to ${origin}: it ${state}.`, hint);
  }
  const files: Replacements = new Map();
  if (item.kind === "canonical") {
    const has = (name: string): boolean => isPack(onto.store, childOf(path, name));
    for (const added of snapshotsToAdd(project, folder, versionOf(ours.files) ?? 1, has)) files.set(...added);
  }
  for (const name of differing) {
    const bytes = ours.files.get(name);
    files.set(name, bytes && inFormOf(bytes, theirs.files.get(name), name));
  }
  const sent: Replacements = new Map([...files].map(([name, bytes]) => [childOf(path, name), bytes]));
  refuseLinks(onto.store, [...sent.keys()]);

  const status = theirs.files.size === 0 ? "created" : files.size > 0 ? "updated" : "unchanged";
  const warnings = ours.irregular.map((name) => `${childOf(folder, name)} is not a regular file, and was left out.`);
  const result: PushResult = {
    origin,
    branch,
    commit: onto.commit,
    items: [{ ...item, status, path, files: [...files.keys()] }],
    warnings: warnings.length > 0 ? warnings : undefined,
  };
  if (request.dryRun) return { ...result, dry_run: true };
  const message = `${status === "created" ? "Add" : "Update"} ${item.kind === "use" ? "the AE Use files of" : "the pack"} ${item.name}\n`;
  const commit = sent.size > 0 ? await remote.send(onto, branch, sent, message) : onto.commit;

  const now: Hashes = {
    ...Object.fromEntries(Object.entries(remoteHashes).filter(([name]) => ours.irregular.includes(name))),
    ...hashes,
  };
  const local = folder === itemFolder(item) ? undefined : folder;
  const pulledFrom: Omit<HubRecord, "origin"> = {
    ...item,
    path,
    local,
    ref: branch,
    chosen: branch !== remote.branch || undefined,
    commit,
    pinned: false,
    files: now,
  };
  // The branch that the item follows has not got this edit, and its next pull must still see an edit.
  const isAside = record && (record.pinned || branch !== followed);
  intake.record(isAside ? { ...record, pushed: { ...record.pushed, [branch ?? ""]: hashOfAll(now) } } : pulledFrom);
  await intake.commit();
  return { ...result, commit };
}

/** A new branch starts from the one that the item follows. */
function treeOf(remote: Remote, branch: string | null, followed: string | null): Promise<Tree> {
  if (remote.branch === null) return remote.at(branch ?? undefined);
  return remote.at([branch, followed].find((name) => name !== null && remote.hasBranch(name)) ?? undefined);
}

/** The item's folder here, if it passes its checks. A dependency's files are not this project's to share. */
async function checkedFolder(project: Project, { kind, name }: Item): Promise<string> {
  const use = kind === "use" ? (await findLibraries(project)).get(name)?.folders[0] : undefined;
  const folder = use?.source === "dependency" ? undefined : kind === "use" ? use?.path : conceptFolder(name);
  if (folder === undefined || (kind === "canonical" && !isPack(project, folder))) {
    const hint = `\`intentree ${kind} list\` shows what there is.`;
    throw new Failure(code, `This project keeps no ${name} of its own.`, hint);
  }
  const findings: Finding[] = use
    ? (await checkFolder(project, use)).flatMap((part) => part.findings)
    : (await packFindings(project)).filter(({ path }) => parentOf(path).replace(/\/v\d+$/, "") === folder);
  const errors = settleFindings(project, findings).filter(({ severity }) => severity === "error");
  if (!errors[0]) return folder;
  const { path, line, message, fix } = errors[0];
  const first = `${path}:${line}: ${message}`;
  throw new Failure(code, `${name} has ${count(errors.length, "error")}, and was not pushed. ${first}`, fix, {
    findings: errors,
  });
}

/** Beside the remote's other libraries if it is a registry, else in its hub. */
async function placeFor(store: Project, { kind, name }: Item): Promise<string> {
  const offered = await offeredBy(store);
  const sibling = offered.find((each) => kind === "use" && each.kind === kind && nameOf(each.path) === each.name);
  if (sibling) return childOf(parentOf(sibling.path), name);
  const isHub = isHubItself(store) || offered.some(({ path }) => /^(?:canonical|artifacts)\//.test(path));
  const folder = itemFolder({ kind, name });
  return isHub ? folder.slice(HUB.length + 1) : folder;
}

function refuseLinks(store: Project, paths: string[]): void {
  const isLink = (path: string): boolean => store.contents(parentOf(path))?.links.includes(path) === true;
  const odd = paths.find((path) => store.isFolder(path)) ?? paths.flatMap(foldersDownTo).find(isLink);
  if (odd)
    throw new Failure(code, `${odd} of the remote is a link or a folder, so nothing was pushed.`, "Remove it there.");
}

function hashOfAll(hashes: Hashes): string {
  return shortHash(JSON.stringify(Object.entries(hashes).sort()));
}
