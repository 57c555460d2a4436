// What `export` last wrote to each file. It is committed, so that a fresh clone knows those files from hand-written ones.
import { exportRecord } from "../../../schemas/transclusion.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { compareText } from "../../text/paths.js";

function recordPath(project: Project): string {
  return project.isFile(".aide") ? ".aide-exports.json" : ".aide/exports.json";
}

/** Editors and checkouts differ on a file's last newline, so it does not count. */
export function exportHash(text: string): string {
  return shortHash(text.trimEnd());
}

export function readExports(project: Project): Map<string, string> {
  const path = recordPath(project);
  return project.once("exports", () => parseRecord(project.readTextIfAny(path), path));
}

/** Notes the files as written. With `complete`, they are all that the project exports, and others are forgotten. */
export async function recordExports(project: Project, hashes: Map<string, string>, complete: boolean): Promise<void> {
  const path = recordPath(project);
  if (hashes.size === 0 && !(complete && project.isFile(path))) return;
  await project.update(path, (text) => {
    const known = parseRecord(text, path);
    const entries = [...new Map([...(complete ? [] : known), ...hashes])];
    const exports = Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
    return `${JSON.stringify({ version: 1, exports }, null, 2)}\n`;
  });
}

function parseRecord(text: string | undefined, path: string): Map<string, string> {
  if (text === undefined) return new Map();
  let value: { version?: unknown } | null = null;
  try {
    value = JSON.parse(text);
  } catch {
    // Reported below, as any other wrong shape is.
  }
  const record = exportRecord.safeParse(value).data;
  if (record) return new Map(Object.entries(record.exports));
  if (Number(value?.version) > 1) {
    throw new Failure("unsupported_version", `${path} was written by a later intentree.`, "Upgrade intentree.");
  }
  const hint = "Delete it and run `intentree transclude`, which notes every export that is up to date again.";
  throw new Failure("parse_error", `${path} is malformed.`, hint);
}
