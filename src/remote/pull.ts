// Brings packs and AE Use files from a remote, and loses no edit.
import { isDeepStrictEqual } from "node:util";
import type { HubRecord } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import { someOf, withHubLock } from "../hub/layout.js";
import { itemFolder, readRecords } from "../hub/lock.js";
import { Failure } from "../text/failure.js";
import { count } from "../text/phrases.js";
import { type Address, addressOf, isAt, located, originsOf, remoteNames } from "./address.js";
import { Intake } from "./intake.js";
import { type Files, folderIn, hashesOf, type Item, isSame, namedItems, offeredBy, readItem } from "./items.js";
import { mergeItem } from "./merge.js";
import { type Remote, withRemote } from "./remote.js";

const code = "hub_pull_failed";

export interface PullRequest {
  remote?: string;
  /** The working folder, from which a remote's path starts. */
  from: string;
  libraryId?: string;
  concept?: string;
  ref?: string;
  resolve?: "ours" | "theirs";
  dryRun?: boolean;
}

export interface Pulled extends Item {
  status: "created" | "unchanged" | "updated" | "customized" | "merged" | "conflict" | "pinned" | "gone" | "failed";
  /** Given where one pull went to several remotes. */
  origin?: string;
  conflicts?: string[];
  /** The folders `v<N>` that a pack gained. */
  snapshots?: string[];
  reason?: string;
}

export interface PullResult {
  origin: string;
  commit: string | null;
  items: Pulled[];
  available: (Item & { origin?: string })[];
  backups?: string[];
  warnings?: string[];
  dry_run?: true;
}

/** The items that can be pulled are, and then any other fails the call, with the whole result as its details. */
export async function pull(project: Project, request: PullRequest): Promise<PullResult> {
  const named = namedItems(request);
  const records = readRecords(project).filter((each) => named.length === 0 || named.some((item) => isSame(item, each)));
  const addressFor = (known: HubRecord[]): Address =>
    addressOf(project, request.remote, { records: known, from: request.from, code });
  const origins = originsOf(project, records);
  const isBare = named.length === 0 && (request.remote ?? request.ref) === undefined;
  if (!isBare || origins.length < 2 || remoteNames(project).includes("origin")) {
    return judged(await pullFrom(project, addressFor(records), records, request));
  }
  const results: PullResult[] = [];
  for (const origin of origins) {
    const own = records.filter((record) => isAt(project, located(project, origin), record.origin));
    results.push(await pullFrom(project, addressFor(own), own, request));
  }
  const from = <Each extends Item>(origin: string, list: Each[]): Each[] => list.map((each) => ({ ...each, origin }));
  return judged({
    ...(results[0] as PullResult),
    items: results.flatMap(({ origin, items }) => from(origin, items)),
    available: results.flatMap(({ origin, available }) => from(origin, available)),
    backups: some(results.flatMap(({ backups = [] }) => backups)),
    warnings: some(results.flatMap(({ warnings = [] }) => warnings)),
  });
}

function pullFrom(project: Project, address: Address, records: HubRecord[], request: PullRequest): Promise<PullResult> {
  const named = namedItems(request);
  const own = records.filter(({ origin }) => isAt(project, address, origin));
  const wantsRef = request.ref !== undefined || own.some(({ chosen }) => chosen);

  return withRemote(project, address, { code, wantsRef }, async (remote): Promise<PullResult> => {
    const { store, commit } = await remote.at(request.ref);
    const offered = await offeredBy(store);
    const absent = named.find((item) => ![...offered, ...own].some((each) => isSame(each, item)));
    if (absent) {
      const hint = `It has: ${someOf(offered.filter(({ kind }) => kind === absent.kind).map(({ name }) => name))}.`;
      throw new Failure(code, `${address.origin} has no ${absent.name}.`, hint);
    }
    const work = async (): Promise<PullResult> => {
      const intake = new Intake(project, address);
      const wanted = named.length > 0 ? named : intake.recorded();
      const items: Pulled[] = [];
      for (const { kind, name } of wanted) {
        await project.tick("Pulling", items.length, wanted.length);
        items.push({ kind, name, ...(await pullItem(remote, intake, { kind, name }, request).catch(refused)) });
      }
      const taken = [...named, ...intake.recorded()];
      const available = offered
        .filter((each) => !taken.some((item) => isSame(item, each) || ("path" in item && item.path === each.path)))
        .map(({ kind, name }) => ({ kind, name }));
      const others = records.filter((each) => !wanted.some((item) => isSame(item, each))).map(({ origin }) => origin);
      if (others.length > 0) intake.warnings.push(`Other items come from ${someOf(new Set(others))}: pull there too.`);
      const backups = request.dryRun ? [] : await intake.commit();
      const notes = { backups: some(backups), warnings: some(intake.warnings), dry_run: request.dryRun || undefined };
      return { origin: address.origin, commit, items, available, ...notes };
    };
    return request.dryRun ? work() : withHubLock(project, work);
  });
}

type Outcome = Omit<Pulled, keyof Item>;

async function pullItem(remote: Remote, intake: Intake, item: Item, { ref, resolve }: PullRequest): Promise<Outcome> {
  const record = intake.recordOf(item);
  const folder = itemFolder(record ?? item);
  const ours = intake.ours(item.kind, folder);
  if (ref === undefined && record?.pinned && ours.size > 0) return { status: "pinned" };
  const followed = ref ?? (record?.chosen ? record.ref : undefined) ?? undefined;
  // A tag can be moved, and a pin must not follow it.
  const tree = await remote.at(ref === undefined && record?.pinned ? (record.commit ?? followed) : followed);
  const path = await folderIn(tree.store, item, record?.path);
  if (path === undefined) return { status: "gone" };

  const { files: theirs, irregular } = intake.theirs(tree.store, item.kind, path);
  const recorded = ours.size > 0 ? (record?.files ?? {}) : {};
  // A link says nothing of the file whose place it took, so that file counts as unchanged there.
  const unseen = (name: string): boolean => irregular.includes(name);
  const sides = { recorded, ours: new Map([...ours].filter(([name]) => !unseen(name))), theirs };
  const merge = await mergeItem({ ...sides, base: () => baseOf(remote, record) }, resolve === "ours");
  const conflicts = some(merge.conflicts);
  if (conflicts && !resolve) return { status: "conflict", conflicts };

  const givesWay = conflicts && resolve === "theirs";
  const files = new Map([...(givesWay ? theirs : merge.files), ...[...ours].filter(([name]) => unseen(name))]);
  const snapshots =
    item.kind === "canonical" ? intake.keepVersions(item.name, folder, files, { store: tree.store, folder: path }) : [];
  const changed = intake.replace(item, folder, files, givesWay ? recorded : undefined);
  const hashes = {
    ...Object.fromEntries(Object.entries(recorded).filter(([name]) => unseen(name))),
    ...hashesOf(theirs),
  };
  const chosen = (followed !== undefined && (tree.pinned || followed !== remote.branch)) || undefined;
  const { commit, pinned } = tree;
  intake.record({ ...item, path, ref: followed ?? tree.ref, chosen, commit, pinned, files: hashes });

  const isTheirs = isDeepStrictEqual(hashesOf(files), hashes);
  const moved = isTheirs ? "updated" : "merged";
  const stayed = isTheirs ? "unchanged" : "customized";
  return {
    status: ours.size === 0 ? "created" : changed.length > 0 ? moved : stayed,
    conflicts,
    snapshots: some(snapshots),
  };
}

/** Nothing for a folder, which keeps no history, or if the remote's was rewritten. */
async function baseOf(remote: Remote, record: HubRecord | undefined): Promise<Files | undefined> {
  if (!record?.commit) return undefined;
  try {
    return readItem((await remote.at(record.commit)).store, record.kind, record.path).files;
  } catch (error) {
    if (error instanceof Failure && error.code === "bad_ref") return undefined;
    throw error;
  }
}

function refused(error: unknown): Outcome {
  const ofOneItem = [
    "too_large",
    "not_text",
    "parse_error",
    "outside_root",
    "bad_ref",
    "read_failed",
    "validation_error",
  ];
  if (error instanceof Failure && ofOneItem.includes(error.code)) return { status: "failed", reason: error.message };
  throw error;
}

function judged(result: PullResult): PullResult {
  const having = (status: Pulled["status"]): Pulled[] => result.items.filter((item) => item.status === status);
  const [conflicts, failed] = [having("conflict"), having("failed")];
  if (conflicts.length > 0) {
    const names = someOf(conflicts.map(({ name, conflicts: files = [] }) => `${name} (${files.join(", ")})`));
    const hint = "Pull again with --resolve ours, or with --resolve theirs, which backs up your files first.";
    throw new Failure("hub_conflict", `Changed both here and in the remote, and left untouched: ${names}.`, hint, {
      ...result,
    });
  }
  if (!failed[0]) return result;
  const message = `${count(failed.length, "item")} could not be pulled. ${failed[0].name}: ${failed[0].reason}`;
  throw new Failure("hub_pull_failed", message, "Mend that, and pull again. Nothing of the item was written.", {
    ...result,
  });
}

function some<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}
