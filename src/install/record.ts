import { type InstallRecord, installRecord, RECORD_PATH } from "../../schemas/install.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { parseJson } from "../text/json.js";
import { compareText } from "../text/paths.js";

export function readRecord(project: Project): InstallRecord | undefined {
  const text = project.readTextIfAny(RECORD_PATH);
  if (text === undefined) return undefined;
  const value = parseJson(text);
  const version = (value as { version?: unknown } | undefined)?.version;
  if (typeof version === "number" && version > 1) {
    const message = `${RECORD_PATH} is of version ${version}, written by a later intentree.`;
    throw new Failure("unsupported_version", message, "Update intentree.");
  }
  const parsed = installRecord.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new Failure(
    "parse_error",
    `${RECORD_PATH} is damaged, perhaps by a merge.`,
    "Restore either side's version from git. If you delete it, upgrade replaces edited files, with a backup of each.",
  );
}

/** A record that says the same is left alone, however it was formatted since. */
export async function writeRecord(project: Project, record: InstallRecord): Promise<void> {
  const stored = readRecord(project);
  if (!stored || print(stored) !== print(record)) await project.update(RECORD_PATH, () => print(record));
}

function print(record: InstallRecord): string {
  const bases = Object.fromEntries(Object.entries(record.bases).sort(([a], [b]) => compareText(a, b)));
  const { version, bundle, hosts, kept, bases: _, ...unknown } = record;
  const sorted = { version, bundle, hosts: hosts.toSorted(), kept: kept.toSorted(), ...unknown, bases };
  return `${JSON.stringify(sorted, null, 2)}\n`;
}

/** Nothing for text that is not JSON. */
