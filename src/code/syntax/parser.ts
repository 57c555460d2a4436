import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import type * as TreeSitter from "@vscode/tree-sitter-wasm";
import { packageFile } from "../../project/installation.js";
import { type Comment, SyntaxNode, SyntaxTree } from "./tree.js";

/** Longer sources are generated or bundled, and their trees would take hundreds of megabytes. */
const MAX_SOURCE_LENGTH = 2_000_000;
/** Error recovery can crawl on text that is not in the language at all. Real code takes a twentieth of this. */
const MAX_PARSE_MS = 10_000;

type Runtime = typeof TreeSitter;
type NodeKind = { type: string; named: boolean; comment: boolean };
type Grammar = { parser: TreeSitter.Parser; language: TreeSitter.Language; kinds: NodeKind[] };

let runtime: Promise<Runtime> | undefined;
let loading: Promise<unknown> = Promise.resolve();
const grammars = new Map<string, Promise<Grammar>>();

async function loadRuntime(): Promise<Runtime> {
  // It finds its WASM through __filename, so it is shipped beside the grammars instead of being bundled.
  const require = createRequire(import.meta.url);
  const file = require.resolve(packageFile("dist/grammars/tree-sitter.cjs"));
  const loaded: Runtime = require(file);
  // So that a runtime which has crashed can be replaced.
  delete require.cache[file];
  await loaded.Parser.init();
  return loaded;
}

async function loadGrammar(name: string): Promise<Grammar> {
  runtime ??= loadRuntime();
  const { Language, Parser } = await runtime;
  // V8's optimising compiler spends seconds and gigabytes on Swift's lexer, and the process cannot exit until it is done.
  const unoptimised = name === "swift";
  if (unoptimised) setFlagsFromString("--no-wasm-tier-up --no-wasm-dynamic-tiering");
  try {
    const language = await Language.load(packageFile(`dist/grammars/tree-sitter-${name}.wasm`));
    return { parser: new Parser().setLanguage(language), language, kinds: [] };
  } finally {
    if (unoptimised) setFlagsFromString("--wasm-dynamic-tiering");
  }
}

function grammarOf(name: string): Promise<Grammar> {
  let grammar = grammars.get(name);
  if (!grammar) {
    // One at a time: the dynamic linker keeps its unresolved symbols in a table that all loads share.
    grammar = loading.then(() => loadGrammar(name));
    loading = grammar.catch(() => grammars.delete(name));
    grammars.set(name, grammar);
  }
  return grammar;
}

/**
 * Valid syntax that a grammar does not know, and the character to show the parser in its place. The tree still holds
 * the real text, so what was masked counts in a fingerprint like any other token.
 */
export type Mask = [pattern: RegExp, filler: string];

/** Parses text whose lines end in `\n`. Undefined when it is too long, too slow or impossible to parse. */
export async function parse(grammarName: string, text: string, masks: Mask[] = []): Promise<SyntaxTree | undefined> {
  if (text.length > MAX_SOURCE_LENGTH) return undefined;
  const grammar = await grammarOf(grammarName);
  // Some grammars want a line end after the last statement.
  const source = text.endsWith("\n") ? text : `${text}\n`;
  try {
    return parseLeniently(grammar, source, masks);
  } catch {
    // A scanner aborts on some input, such as strings nested a thousand deep, and leaves its memory unsound.
    runtime = undefined;
    grammars.clear();
    return undefined;
  }
}

function parseLeniently(grammar: Grammar, source: string, masks: Mask[]): SyntaxTree | undefined {
  const tree = parseAs(grammar, source, source);
  if (!tree?.root.broken) return tree;
  let masked = source;
  for (const [pattern, filler] of masks) masked = masked.replace(pattern, (match) => filler.repeat(match.length));
  const retried = masked === source ? undefined : parseAs(grammar, masked, source);
  return retried && !retried.root.broken ? retried : tree;
}

function parseAs(grammar: Grammar, shown: string, source: string): SyntaxTree | undefined {
  const deadline = performance.now() + MAX_PARSE_MS;
  const parsed = grammar.parser.parse(shown, null, { progressCallback: () => performance.now() > deadline });
  if (!parsed) {
    grammar.parser.reset();
    return undefined;
  }
  const cursor = parsed.walk();
  try {
    return copyTree(grammar, cursor, source);
  } finally {
    cursor.delete();
    parsed.delete();
  }
}

function kindAt(grammar: Grammar, cursor: TreeSitter.TreeCursor): NodeKind {
  const id = cursor.nodeTypeId;
  let kind = grammar.kinds[id];
  if (!kind) {
    const { nodeType: type, nodeIsNamed: named } = cursor;
    kind = { type, named, comment: named && type.endsWith("comment") };
    grammar.kinds[id] = kind;
  }
  return kind;
}

function copyTree(grammar: Grammar, cursor: TreeSitter.TreeCursor, text: string): SyntaxTree {
  const root = new SyntaxNode(text, undefined, cursor.nodeType, true, undefined, 0, text.length);
  root.broken = cursor.currentNode.hasError;
  const nodes = [root];
  const comments: Comment[] = [];
  let parent = root;
  let covered = 0;

  // Grammars hide some tokens (digits in CSS, quotes in Kotlin). They become leaves, so no character goes unseen.
  const coverUpTo = (limit: number): void => {
    while (covered < limit && text.charCodeAt(covered) <= 32) covered++;
    if (covered >= limit) return;
    const hidden = text.slice(covered, limit).trimEnd();
    const type = hidden === ";" ? ";" : "hidden";
    nodes.push(new SyntaxNode(text, parent, type, false, undefined, covered, covered + hidden.length));
    covered = limit;
  };

  for (let more = cursor.gotoFirstChild(); more; ) {
    const { type, named, comment } = kindAt(grammar, cursor);
    const { startIndex: start, endIndex: end } = cursor;
    coverUpTo(start);
    if (comment) {
      const words = text.slice(start, end).trimEnd();
      comments.push({ start, end: start + words.length, text: words });
    } else {
      const field = grammar.language.fields[cursor.currentFieldId] ?? undefined;
      const node = new SyntaxNode(text, parent, type, named, field, start, end);
      node.broken = parent.broken && (type === "ERROR" || cursor.currentNode.hasError);
      nodes.push(node);
      if (cursor.gotoFirstChild()) {
        parent = node;
        continue;
      }
    }
    covered = Math.max(covered, end);
    for (more = cursor.gotoNextSibling(); !more && parent.parent; more = cursor.gotoNextSibling()) {
      coverUpTo(parent.end);
      cursor.gotoParent();
      parent = parent.parent;
    }
  }
  coverUpTo(text.length);
  return new SyntaxTree(text, root, nodes, comments);
}
