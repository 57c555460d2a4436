// Changes as the tools report them: names and statuses, never a file's content.
import { count } from "../project/text.js";
import type { Change } from "./changes.js";
import { launchWarning } from "./launch.js";
import { parseJson } from "./record.js";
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

/** As `toRow` for each, with like files of one folder summed up in one row where `folds` allows it. */
export function toRows<Status extends string>(
  changes: Change[],
  statusOf: (change: Change) => Status,
  folds: (change: Change) => boolean = () => false,
): Row<Status>[] {
  const groups = new Map<unknown, Change[]>();
  for (const change of changes) {
    const { folder } = change.target;
    const key = folder && folds(change) ? `${folder}\n${statusOf(change)}\n${change.note}` : change;
    groups.set(key, [...(groups.get(key) ?? []), change]);
  }
  return [...groups.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const row = toRow(first, statusOf(first));
    const total = rest.length + 1;
    return total === 1
      ? row
      : { ...row, name: count(total, "file"), filePath: `${first.target.folder}/`, count: total };
  });
}

/** The first listing that fits in `bytes`: every file, then only those that need a look, then folders alone. */
export function fitted<T>(bytes: number, list: (folds: (change: Change) => boolean) => T): T {
  const routine = (change: Change): boolean => change.status === "matches" || change.status === "missing";
  for (const folds of [(): boolean => false, routine]) {
    const listing = list(folds);
    if (Buffer.byteLength(JSON.stringify(listing)) <= bytes) return listing;
  }
  return list((change) => change.status !== "conflict");
}

/** What the person should hear about a set of changes. `hadRootSpecFile` is from before any was applied. */
export function warningsFor(setup: Setup, changes: Change[], hadRootSpecFile: boolean): string[] {
  const warnings: (string | undefined)[] = [];
  if (hadRootSpecFile) warnings.push(rootSpecNotice(!hasRootSpecFile(setup.project)));
  for (const { target, before, after, status } of changes) {
    if (target.kind !== "tracked") continue;
    if (target.launches) warnings.push(launchWarning(setup.launch));
    if (after !== undefined) warnings.push(target.warning);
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
