// Edits the hub's YAML in place, so that comments, unknown keys and list-valued cells stay.
import { isDeepStrictEqual } from "node:util";
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type ScalarTag,
  stringify,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { editYaml, parseYaml } from "../text/yaml.js";
import { sizeLimit } from "./hub-file.js";

export function yamlText(value: object): string {
  return stringify(value, { lineWidth: 0, aliasDuplicateObjects: false });
}

/** `blank` is what an absent or empty file starts as. Says whether the file changed. */
export function editHubFile(
  project: Project,
  path: string,
  edit: (document: Document) => void,
  blank: object = {},
): Promise<boolean> {
  const change = (text = ""): string => {
    const isBlank = /^\s*(#.*|---\s*)?$/;
    const start = text.split("\n").every((line) => isBlank.test(line))
      ? `${text}\n${yamlText(blank)}`.trimStart()
      : text;
    return editedText(start, path, edit);
  };
  return project.update(path, change, { limit: sizeLimit(path) });
}

export function editedText(text: string, path: string, edit: (document: Document) => void): string {
  const edited = editYaml(text, path, (document) => {
    printNumbersAsTyped(document);
    edit(document);
  });
  return edited === text ? text : checkReadable(edited, path);
}

/** Never write what could not be read again. */
export function checkReadable(text: string, path: string): string {
  const fault = Buffer.byteLength(text) > sizeLimit(path) || attempt(() => parseYaml(text, path)) instanceof Failure;
  if (!fault) return text;
  const message = `${path} would be over ${sizeLimit(path)} bytes, or nested over 100 deep. It was left as it is.`;
  throw new Failure("too_large", message, "Write less in the cells, or split the pack.");
}

/** The library would print `007` as `7`, and round a long number. */
function printNumbersAsTyped(document: Document): void {
  document.schema.tags = document.schema.tags.map((tag) => {
    if (!/:(int|float)$/.test(tag.tag)) return tag;
    const number = tag as ScalarTag;
    const print: ScalarTag["stringify"] = (node, ...rest) => node.source ?? number.stringify?.(node, ...rest) ?? "";
    return { ...number, stringify: print };
  });
}

/** Sets a key of the document, making the maps on the way. Nothing, or null, removes it. */
export function setIn(document: Document, keys: [...string[], string], value: unknown): void {
  let map = document.contents as YAMLMap;
  for (const key of keys.slice(0, -1)) {
    if (!isMap(map.get(key, true))) put(document, map, key, plain(document, map.get(key, true)) ?? {});
    map = map.get(key, true) as unknown as YAMLMap;
  }
  setKey(document, map, keys.at(-1) ?? "", value);
}

/** The list under a key, made if the key is absent or null. */
export function listIn(document: Document, key: string, parent = document.contents as YAMLMap): YAMLSeq {
  if (!isSeq(parent.get(key, true))) put(document, parent, key, plain(document, parent.get(key, true)) ?? []);
  const list = parent.get(key, true) as unknown as YAMLSeq;
  if (list.items.length === 0) list.flow = false;
  return list;
}

export function appendRows(document: Document, rows: object[]): void {
  if (rows.length === 0) return;
  const list = listIn(document, "features");
  for (const row of rows) list.add(document.createNode(row, { aliasDuplicateObjects: false }));
}

/** Sets cells of the row at a place in `features`. A cell in the older nested form is edited where it stands. */
export function setCells(document: Document, at: number, cells: Record<string, unknown>): void {
  const list = listIn(document, "features");
  if (isAlias(list.items[at])) list.items[at] = document.createNode(plain(document, list.items[at]));
  const row = list.items[at] as YAMLMap;
  if (row.anchor) expandAliasesTo(document, row);
  const nested: unknown = row.get("cells", true);
  for (const [key, value] of Object.entries(cells)) {
    const isNested = isMap(nested) && nested.has(key) && key !== "removed";
    if (isNested) setKey(document, nested, key, value);
    if (!isNested || row.has(key)) setKey(document, row, key, value);
  }
}

export function declareColumns(document: Document, ids: Iterable<string>): void {
  const declared = (plain(document, document.get("column_schema", true)) ?? []) as { id: string }[];
  const known = new Set(["id", "removed", ...declared.map((column) => column.id)]);
  for (const id of new Set(ids)) {
    if (!known.has(id)) listIn(document, "column_schema").add(document.createNode({ id, type: "text" }));
  }
}

/** Makes a list hold `items`. An item that stays, going by `key`, keeps its comments and other keys. */
export function mergeList<Item extends object>(
  document: Document,
  list: YAMLSeq,
  key: keyof Item & string,
  items: Item[],
): void {
  const known = new Map(list.items.filter(isMap).map((node) => [node.get(key), node]));
  list.items = items.map((item) => {
    const node = known.get(item[key]);
    if (node) for (const [name, value] of Object.entries(item)) setKey(document, node, name, value);
    return node ?? document.createNode(item);
  });
}

function setKey(document: Document, map: YAMLMap, key: string, value: unknown): void {
  const old: unknown = map.get(key, true);
  if (isDeepStrictEqual(plain(document, old) ?? null, value ?? null)) return;
  put(document, map, key, value ?? null);
  if (value !== null && value !== undefined) return;
  // A key that carries a comment stays, empty, to hold it.
  const pair = map.items.find((item) => (isScalar(item.key) ? item.key.value : item.key) === key);
  if (![pair?.key, pair?.value].some((node) => isNode(node) && (node.comment || node.commentBefore))) map.delete(key);
}

function put(document: Document, map: YAMLMap, key: string, value: unknown): void {
  const old: unknown = map.get(key, true);
  const node = document.createNode(value, { aliasDuplicateObjects: false });
  if (isNode(old)) {
    expandAliasesTo(document, old);
    // A comment beside an empty value would otherwise end up below the list that replaces it.
    const goesAbove = !isScalar(node) && isScalar(old);
    node.commentBefore = [old.commentBefore, goesAbove && old.comment].filter(Boolean).join("\n") || undefined;
    node.comment = goesAbove ? undefined : old.comment;
  }
  if (isMap(node) && node.items.length === 0) node.flow = false;
  map.set(key, node);
}

/** Gives each alias of a node, or of a part of it, its own copy, so that changing the node changes nothing else. */
function expandAliasesTo(document: Document, node: Node): void {
  const anchored = new Set<unknown>();
  visit(node, { Value: (_key, part) => void (part.anchor && anchored.add(part)) });
  if (anchored.size === 0) return;
  visit(document, {
    Alias(_key, alias) {
      if (!anchored.has(alias.resolve(document))) return undefined;
      const copy = document.createNode(plain(document, alias), { aliasDuplicateObjects: false });
      return Object.assign(copy, { comment: alias.comment, commentBefore: alias.commentBefore });
    },
  });
}

function plain(document: Document, node: unknown): unknown {
  if (isScalar(node)) return node.value;
  if (isAlias(node)) return plain(document, node.resolve(document));
  return isNode(node) ? node.toJS(document) : node;
}
