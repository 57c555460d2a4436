// Changes as the tools report them: names and statuses, never a file's content.

import { Groups } from "../text/groups.js";
import { parseJson } from "../text/json.js";
import { count } from "../text/phrases.js";
import { DEFAULT_BRAIN } from "../tree/brain.js";
import type { Change } from "./changes.js";
import { launchWarning } from "./launch.js";
import { hasRootSpecFile, rootSpecNotice } from "./root-spec.js";
import { type Prescription, prescriptionFor } from "./servers.js";
import type { Setup } from "./setup.js";

export interface Row<Status extends string> {
  name: string;
  filePath: string;
  status: Status;
  note?: string;
  backup?: string;
  prescription?: Prescription;
  /** How many files a summed-up row stands for. */
  count?: number;
}

function toRow<Status extends string>(change: Change, status: Status): Row<Status> {
  const { target, note, backup } = change;
  const prescription = target.kind === "tracked" && target.server ? prescriptionFor(target.server) : undefined;
  return { name: target.name, filePath: target.path, status, note, backup, prescription };
}

/** As `toRow` for each, but where `folds` allows it, like files of one folder share a row, as do the parts of one file. */
export function toRows<Status extends string>(
  changes: Change[],
  statusOf: (change: Change) => Status,
  folds: (change: Change) => boolean = () => false,
): Row<Status>[] {
  const groups = new Groups<unknown, Change>();
  for (const change of changes) {
    const { folder, path } = change.target;
    const kind = folder ? `${folder}\n${change.note}` : wholeOf(change) && path;
    const key = kind && folds(change) ? `${statusOf(change)}\n${kind}` : change;
    groups.add(key, change);
  }
  return [...groups.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const row = toRow(first, statusOf(first));
    const total = rest.length + 1;
    if (total === 1) return row;
    const whole = wholeOf(first);
    if (whole) return { ...row, name: whole, note: rest.every(({ note }) => note === row.note) ? row.note : undefined };
    return { ...row, name: count(total, "file"), filePath: `${first.target.folder}/`, count: total };
  });
}

function wholeOf({ target }: Change): string | undefined {
  return target.kind === "tracked" ? target.whole : undefined;
}

/**
 * The first listing that fits: every file, then all but the starter brain's, then only those that need a look,
 * then folders alone.
 */
export function fitted<T>(fits: (listing: T) => boolean, list: (folds: (change: Change) => boolean) => T): T {
  const routine = (change: Change): boolean => change.status === "matches" || change.status === "missing";
  const inBrain = (change: Change): boolean => change.target.folder === DEFAULT_BRAIN;
  for (const folds of [(): boolean => false, inBrain, routine]) {
    const listing = list(folds);
    if (fits(listing)) return listing;
  }
  return list((change) => change.status !== "conflict");
}

/** What the person should hear about a set of changes. `hadRootSpecFile` is from before any was applied. */
export function warningsFor(setup: Setup, changes: Change[], hadRootSpecFile: boolean): string[] {
  const warnings: (string | undefined)[] = [];
  if (hadRootSpecFile) warnings.push(rootSpecNotice(!hasRootSpecFile(setup.project)));
  for (const { target, before, status } of changes) {
    if (target.kind !== "tracked") continue;
    if (target.launches) warnings.push(launchWarning(setup.launch));
    const { server } = target;
    if (!server || !before?.trim() || status === "malformed") continue;
    if (server.format.strict && parseJson(before) === undefined) {
      warnings.push(`${target.path} has comments or trailing commas. They are kept, but ${server.label} refuses them.`);
    }
    if (server.format.get(before, "aidemd-mcp") !== undefined) {
      warnings.push(
        `${target.path} also starts the original server, as "aidemd-mcp". Remove it: the tools' names clash.`,
      );
    }
  }
  const shadow = ".claude/skills/aide/SKILL.md";
  if (setup.hosts.some((host) => host.id === "claude") && setup.project.isFile(shadow)) {
    warnings.push(`${shadow} hides the /aide command. Remove or rename it.`);
  }
  return [...new Set(warnings.flatMap((warning) => warning ?? []))];
}
