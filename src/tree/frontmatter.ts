import { isAlias, isMap, isNode, isScalar, isSeq } from "yaml";
import { attempt, Failure } from "../text/failure.js";
import { parseYaml, type Yaml } from "../text/yaml.js";
import { readPlainFrontmatter } from "./plain-frontmatter.js";
import { repairYaml } from "./repair.js";

const MAX_FRONTMATTER = 256 * 1024;

export interface Split {
  /** The text between the fences, if there are any. */
  source?: string;
  /** The line of the opening fence. */
  fenceLine: number;
  body: string;
  bodyLine: number;
  fault?: string;
}

export interface Frontmatter {
  fields: Record<string, unknown>;
  /** The line of each top-level key, and of each item under `outcomes`, by its id. */
  lines: Record<string, number>;
  /** Lines whose text other YAML readers will misread. */
  unsafe: number[];
  fault?: { line: number; message: string; fix?: string };
}

export function splitFrontmatter(text: string): Split {
  const start = Math.max(text.search(/\S/), 0);
  const [opening, language] = /^---[ \t]*([a-zA-Z]\w*)?[ \t]*(?:\n|$)/.exec(text.slice(start, start + 200)) ?? [];
  if (!opening) return { fenceLine: 1, body: text, bodyLine: 1 };

  const fenceLine = text.slice(0, start).split("\n").length;
  const from = start + opening.length;
  const close = text.indexOf("\n---", from - 1);
  if (close < 0) return { fenceLine, body: text, bodyLine: 1, fault: "The frontmatter has no closing `---`." };

  const source = text.slice(from, close + 1);
  const end = text.indexOf("\n", close + 1);
  const split = {
    fenceLine,
    body: end < 0 ? "" : text.slice(end + 1),
    bodyLine: fenceLine + source.split("\n").length + 1,
  };
  if (language && !/^ya?ml$/i.test(language)) {
    return {
      ...split,
      fault: `The frontmatter is marked as ${language}. Only YAML is read, and nothing is evaluated.`,
    };
  }
  if (source.length > MAX_FRONTMATTER) return { ...split, fault: "The frontmatter is over 256 KB." };
  return { ...split, source };
}

export function parseFrontmatter({ source, fenceLine, fault }: Split): Frontmatter {
  if (fault) return broken(fenceLine, fault);
  const plain = readPlainFrontmatter(source ?? "", fenceLine);
  return plain ? { ...plain, unsafe: [] } : parseYamlFrontmatter(source ?? "", fenceLine);
}

function broken(line: number, message: string): Frontmatter {
  return { fields: {}, lines: {}, unsafe: [], fault: { line, message } };
}

export function parseYamlFrontmatter(source: string, fenceLine: number): Frontmatter {
  const repaired = repairYaml(source);
  const yaml = attempt(() => parseYaml(repaired.text, "frontmatter"));
  if (yaml instanceof Failure) {
    const lastLine = source.trimEnd().split("\n").length;
    return broken(fenceLine + Math.min(Number(yaml.details?.line), lastLine), String(yaml.details?.reason));
  }
  const { contents } = yaml.document;
  if (yaml.value === null) return { fields: {}, lines: {}, unsafe: [] };
  if (!isMap(contents)) return broken(fenceLine + 1, "The frontmatter is not a map of fields.");

  const lineOf = (node: unknown): number => fenceLine + yaml.lineAt(isNode(node) ? (node.range?.[0] ?? 0) : 0);
  const frontmatter: Frontmatter = {
    // Through JSON, so that the value is the same whether or not it came from the cache.
    fields: JSON.parse(JSON.stringify(yaml.value)) as Record<string, unknown>,
    lines: Object.fromEntries(contents.items.map(({ key }) => [String(key), lineOf(key)])),
    unsafe: repaired.lines.map((line) => fenceLine + line),
  };
  for (const kind of ["desired", "undesired"]) {
    const items = outcomeNodes(yaml, kind);
    if (!items) continue;
    (frontmatter.fields.outcomes as Record<string, string[]>)[kind] = items.map((item, index) => {
      frontmatter.lines[`${kind}[${index}]`] = lineOf(item);
      const node = isAlias(item) ? item.resolve(yaml.document) : item;
      if (isScalar(node)) return typeof node.value === "string" ? node.value.trim() : (node.source ?? "");
      frontmatter.unsafe.push(lineOf(item));
      return typedText(repaired.text, node);
    });
  }
  return frontmatter;
}

/** A field as text, whatever was put in it. `String` would throw on a map with a key named `toString`. */
export function fieldText(value: unknown): string {
  return typeof value === "string" ? value : value === undefined || value === null ? "" : JSON.stringify(value);
}

/** A lone text counts as a list of one. */
function outcomeNodes({ document }: Yaml, kind: string): unknown[] | undefined {
  const outcomes = document.get("outcomes", true);
  const given: unknown = isMap(outcomes) ? outcomes.get(kind, true) : undefined;
  const list = isAlias(given) ? given.resolve(document) : given;
  if (isSeq(list)) return list.items;
  return isScalar(list) && list.value !== null ? [list] : undefined;
}

function typedText(source: string, node: unknown): string {
  const [start, end] = (isNode(node) && node.range) || [0, 0];
  return source.slice(start, end).replace(/\s+/g, " ").trim();
}
