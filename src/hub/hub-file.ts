// Reads one YAML or JSON file of the hub against its schema.
import { type Document, isMap, isNode, isScalar, isSeq } from "yaml";
import type * as z from "zod";
import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { parseYaml } from "../text/yaml.js";

interface HubFile<T> {
  value: T;
  /** The line of each row of `features`. */
  rowLines: number[];
  /** Lines of rows whose `tests` is a YAML boolean, which AE refuses. */
  booleanLines: number[];
}

interface Fault {
  line: number;
  reason: string;
}

/** An artifact's `meta.yaml` and `drift.yaml` list source files, so they may be far larger than what people write. */
export function sizeLimit(path: string): number {
  return (/(meta|drift)\.yaml$|hub\.lock$/.test(path) ? 16 : 2) * MEGABYTE;
}

/** Nothing for a file that is absent or empty. A malformed one is a `parse_error`. */
export function readHubFile<T>(project: Project, path: string, schema: z.ZodType<T>): HubFile<T> | undefined {
  if (!project.stat(path) && !project.leadsOutside(path)) return undefined;
  const kind = `hub-${schema.meta()?.title?.replace(/\W+/g, "-")}`;
  const read = project.derive(kind, path, (bytes) => parse(decodeText(bytes, path), path, schema), sizeLimit(path));
  if (read && "reason" in read) throw malformed(path, read.line, read.reason);
  return read ?? undefined;
}

/** As `readHubFile`, for text that is not on the disk. */
export function parseHubText<T>(text: string, path: string, schema: z.ZodType<T>): T | undefined {
  const read = parse(text, path, schema);
  if (read && "reason" in read) throw malformed(path, read.line, read.reason);
  return read?.value;
}

export function malformed(path: string, line: number, reason: string): Failure {
  const hint = "Correct that line; docs/packs.md describes the format.";
  return new Failure("parse_error", `${path}:${line}: ${reason}`, hint, { path, line, reason });
}

function parse<T>(text: string, path: string, schema: z.ZodType<T>): HubFile<T> | Fault | null {
  const yaml = attempt(() => parseYaml(text, path));
  if (yaml instanceof Failure) return { line: Number(yaml.details?.line), reason: String(yaml.details?.reason) };
  if (yaml.value === null) return null;
  const { document, lineAt } = yaml;
  const lineOf = (node: unknown): number => lineAt(isNode(node) ? (node.range?.[0] ?? 0) : 0);

  const features = document.get("features", true);
  const rows = isSeq(features) ? features.items : [];
  const parsed = schema.safeParse(keepNumbersAsTyped(rows) ? document.toJS() : yaml.value);
  if (parsed.success) {
    const booleans = rows.filter((row) => isMap(row) && typeof row.get("tests") === "boolean");
    return { value: parsed.data, rowLines: rows.map(lineOf), booleanLines: booleans.map(lineOf) };
  }
  const { path: keys = [], message = "" } = parsed.error.issues[0] ?? {};
  return { line: lineOf(nearestNode(document, keys)), reason: `${keys.join(".") || "The file"}: ${message}.` };
}

/** A cell such as `1.10` or `007` is text to its writer. Says whether there was any. */
function keepNumbersAsTyped(rows: unknown[]): boolean {
  const cells = rows.flatMap((row) => (isMap(row) ? row.items.map((pair) => pair.value) : []));
  const numbers = cells.filter(isScalar).filter((cell) => typeof cell.value === "number");
  for (const cell of numbers) cell.value = cell.source;
  return numbers.length > 0;
}

function nearestNode(document: Document, keys: PropertyKey[]): unknown {
  for (let depth = keys.length; depth > 0; depth--) {
    const node = document.getIn(keys.slice(0, depth), true);
    if (node) return node;
  }
  return undefined;
}
