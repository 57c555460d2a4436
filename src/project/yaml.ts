import { type Document, isScalar, LineCounter, parseDocument, visit } from "yaml";
import { Failure } from "./errors.js";

const MAX_NESTING = 100;
const MAX_ALIASES = 100;

export interface Yaml {
  document: Document;
  /** The plain value; null for an empty file. */
  value: unknown;
  /** The line, from 1, of an offset in the text. */
  lineAt(offset: number): number;
}

/** Parses YAML 1.2. A fault is a `parse_error` whose details hold its `line` and `reason`. */
export function parseYaml(text: string, path: string): Yaml {
  const fault = (line: number, reason: string): Failure =>
    new Failure("parse_error", `${path}:${line}: ${reason}`, "Correct the YAML on that line.", { path, line, reason });

  const tooDeep = lineNestedTooDeep(text);
  if (tooDeep) throw fault(tooDeep, `YAML is nested more than ${MAX_NESTING} deep.`);

  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => Math.max(lineCounter.linePos(offset).line, 1);
  // The library's own check for repeated keys takes quadratic time.
  const document = parseDocument(text, { lineCounter, uniqueKeys: false, prettyErrors: false, logLevel: "error" });
  const [error] = document.errors;
  if (error) throw fault(lineAt(error.pos[0]), error.message);

  let aliases = 0;
  let firstAlias = 0;
  visit(document, {
    Map(_key, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) throw fault(lineAt(key.range?.[0] ?? 0), `The key "${key.value}" is given twice.`);
        seen.add(key.value);
      }
    },
    Alias(_key, alias, parents) {
      const offset = alias.range?.[0] ?? 0;
      if (aliases++ === 0) firstAlias = offset;
      if (aliases > MAX_ALIASES * 10) throw fault(lineAt(offset), "There are too many YAML aliases.");
      if (parents.some((parent) => "anchor" in parent && parent.anchor === alias.source)) {
        throw fault(lineAt(offset), `The alias *${alias.source} contains itself.`);
      }
    },
  });

  try {
    return { document, value: document.toJS({ maxAliasCount: MAX_ALIASES }), lineAt };
  } catch (cause) {
    throw fault(lineAt(firstAlias), `YAML aliases cannot be expanded: ${(cause as Error).message}`);
  }
}

/** Changes YAML through its document, which keeps comments, order and unknown keys. */
export function editYaml(text: string, path: string, edit: (document: Document) => void): string {
  const { document } = parseYaml(text, path);
  const print = (): string => document.toString({ lineWidth: 0 });
  const before = print();
  edit(document);
  const after = print();
  return after === before ? text : after;
}

function lineNestedTooDeep(text: string): number | undefined {
  let line = 1;
  let depth = 0;
  for (const [token] of text.matchAll(/[[\]{}\n]|^[ ?:-]{400}/gm)) {
    if (token === "\n") line++;
    else if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth = Math.max(depth - 1, 0);
    if (depth > MAX_NESTING || token.length > 1) return line;
  }
  return undefined;
}
