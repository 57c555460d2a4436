import { createRequire } from "node:module";
import type * as TreeSitter from "@vscode/tree-sitter-wasm";
import { requireHeap } from "../../disk/heap.js";
import { packageFile } from "../../disk/installation.js";
import { setV8Flags } from "../../disk/v8-flags.js";
import { Failure } from "../../text/failure.js";
import { type Cursor, type Exports, QuickCursor } from "./cursor.js";
import { type Comment, SyntaxNode, SyntaxTree } from "./tree.js";

/** Longer sources are generated or bundled, and their trees would take hundreds of megabytes. */
const MAX_SOURCE_LENGTH = 2_000_000;
/** Error recovery can crawl on text that is not in the language at all. Real code takes a twentieth of this. */
const MAX_PARSE_MS = 10_000;
/** The heap that one node takes, with all that is made from it. */
const NODE_BYTES = 400;
/** How often a file is parsed again, each time without the masks that did not fit. */
const MAX_MASK_ROUNDS = 3;
/** The runtime's buffer holds 5,119 UTF-16 units. */
const PIECE_LENGTH = 5000;

type Runtime = typeof TreeSitter & { wasm: Exports };
type NodeKind = { type: string; named: boolean; comment: boolean };
type Grammar = { parser: TreeSitter.Parser; language: TreeSitter.Language; kinds: NodeKind[]; wasm: Exports };

const ERROR: NodeKind = { type: "ERROR", named: true, comment: false };

let runtime: Promise<Runtime> | undefined;
let loading: Promise<unknown> = Promise.resolve();
const grammars = new Map<string, Promise<Grammar>>();
const grammarOfTree = new WeakMap<SyntaxTree, Grammar>();

async function loadRuntime(): Promise<Runtime> {
  // By default V8 starts to optimise a grammar after a few small files, and the process cannot exit until that is done.
  await setV8Flags("--wasm-tiering-budget=200000000");
  // It finds its WASM through __filename, so it is shipped beside the grammars instead of being bundled.
  const require = createRequire(import.meta.url);
  const file = require.resolve(packageFile("dist/grammars/tree-sitter.cjs"));
  const loaded: typeof TreeSitter = require(file);
  // So that a runtime which has crashed can be replaced.
  delete require.cache[file];
  const wasm = {} as Exports;
  await loaded.Parser.init(wasm as never).catch((error: unknown) => {
    if (!(error instanceof RangeError)) throw error;
    const hint =
      "Node reserves 10 GB of addresses for WebAssembly. Lift `ulimit -v`, or set NODE_OPTIONS=--disable-wasm-trap-handler.";
    throw new Failure("too_large", "The parser cannot start within this process's limit on memory.", hint);
  });
  return { ...loaded, wasm };
}

async function loadGrammar(name: string): Promise<Grammar> {
  runtime ??= loadRuntime();
  const { Language, Parser, wasm } = await runtime;
  // V8's optimising compiler spends seconds and gigabytes on Swift's lexer, and the process cannot exit until it is done.
  const unoptimised = name === "swift";
  if (unoptimised) await setV8Flags("--no-wasm-tier-up --no-wasm-dynamic-tiering");
  try {
    const language = await Language.load(packageFile(`dist/grammars/tree-sitter-${name}.wasm`));
    return { parser: new Parser().setLanguage(language), language, kinds: kindsOf(language), wasm };
  } finally {
    if (unoptimised) await setV8Flags("--wasm-dynamic-tiering");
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
 * the real text, so what was masked counts in a fingerprint like any other token. Where a pattern cannot tell
 * whether its filler is right, `fits` judges the token that the filler became. A pattern captures no group.
 */
export type Mask = [pattern: RegExp, filler: string, fits?: (token: SyntaxNode) => boolean];

/**
 * Parses text whose lines end in `\n`. Undefined when it is too long or impossible to parse. A parse that runs out of
 * time or memory is a Failure, since another try may succeed.
 */
export async function parse(grammarName: string, text: string, masks: Mask[] = []): Promise<SyntaxTree | undefined> {
  if (text.length > MAX_SOURCE_LENGTH) return undefined;
  const grammar = await grammarOf(grammarName);
  // Some grammars want a line end after the last statement.
  const source = text.endsWith("\n") ? text : `${text}\n`;
  try {
    const tree = parseLeniently(grammar, source, masks);
    grammarOfTree.set(tree, grammar);
    return tree;
  } catch (error) {
    return discardRuntime(error);
  }
}

/** As `parse`, with a Failure that names the file. */
export function parseFile(
  path: string,
  grammarName: string,
  text: string,
  masks?: Mask[],
): Promise<SyntaxTree | undefined> {
  return parse(grammarName, text, masks).catch((error: unknown) => {
    throw error instanceof Failure
      ? new Failure(error.code, `${path} cannot be parsed. ${error.message}`, error.hint)
      : error;
  });
}

/**
 * Parses a stretch of a tree's text again, by itself: code that the grammar took for bare tokens. `shown` stands in
 * for the text from `start` on, and the nodes hold the real text. Undefined unless all of it is read.
 */
export function parsePart(tree: SyntaxTree, start: number, shown: string): SyntaxNode | undefined {
  const grammar = grammarOfTree.get(tree);
  try {
    const root = grammar && parseAs(grammar, shown, tree.text, start).root;
    return root?.broken ? undefined : root;
  } catch (error) {
    return discardRuntime(error);
  }
}

/** A scanner aborts on some input, such as strings nested a thousand deep, and leaves its memory unsound. */
function discardRuntime(error: unknown): undefined {
  if (error instanceof Failure) throw error;
  runtime = undefined;
  grammars.clear();
}

function parseLeniently(grammar: Grammar, source: string, masks: Mask[]): SyntaxTree {
  const tree = parseAs(grammar, source, source);
  if (!tree.root.broken) return tree;
  const refused = new Set<number>();
  for (let round = 0; round < MAX_MASK_ROUNDS; round++) {
    const doubtful = new Map<number, Mask[2]>();
    let masked = source;
    for (const [pattern, filler, fits] of masks) {
      masked = masked.replace(pattern, (match, at: number) => {
        if (fits && refused.has(at)) return match;
        if (fits) doubtful.set(at, fits);
        return filler.repeat(match.length);
      });
    }
    const retried = masked === source ? undefined : parseAs(grammar, masked, source);
    if (!retried) break;
    for (const node of retried.nodes)
      if (node.children.length === 0 && doubtful.get(node.start)?.(node)) doubtful.delete(node.start);
    if (doubtful.size === 0) return retried.root.broken ? tree : retried;
    for (const at of doubtful.keys()) refused.add(at);
  }
  return tree;
}

function parseAs(grammar: Grammar, shown: string, source: string, offset = 0): SyntaxTree {
  const deadline = performance.now() + MAX_PARSE_MS;
  const parsed = grammar.parser.parse((at) => pieceOf(shown, at), null, {
    progressCallback: () => performance.now() > deadline,
  });
  if (!parsed) {
    grammar.parser.reset();
    const message = `Its parse was stopped after ${MAX_PARSE_MS / 1000} seconds.`;
    throw new Failure("too_large", message, "Try again when the machine is less busy, or split the file.");
  }
  try {
    requireHeap("Its syntax tree", parsed.rootNode.descendantCount * NODE_BYTES);
    return copyTree(grammar, parsed, source, offset, offset + shown.length);
  } finally {
    parsed.delete();
  }
}

/** Left to cut the text itself, the runtime may part the two halves of a character such as an emoji. */
function pieceOf(text: string, at: number): string {
  const last = text.charCodeAt(at + PIECE_LENGTH - 1);
  return text.slice(at, at + PIECE_LENGTH + (last >= 0xd800 && last < 0xdc00 ? 1 : 0));
}

function kindsOf(language: TreeSitter.Language): NodeKind[] {
  return Array.from(language.types, (name, id) => {
    const [type, named] = [name || "ERROR", language.nodeTypeIsNamed(id)];
    return { type, named, comment: named && type.endsWith("comment") };
  });
}

function copyTree(grammar: Grammar, parsed: TreeSitter.Tree, text: string, from: number, to: number): SyntaxTree {
  const { type: rootType, hasError } = parsed.rootNode;
  const root = new SyntaxNode(text, undefined, rootType, true, undefined, from, to);
  root.broken = hasError;
  // Only the library's cursor can say which nodes hold an error.
  const full = hasError ? parsed.walk() : undefined;
  const cursor: Cursor = full ?? new QuickCursor(grammar.wasm, parsed);
  const nodes = [root];
  const comments: Comment[] = [];
  let parent = root;
  let covered = from;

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
    const { type, named, comment } = grammar.kinds[cursor.nodeTypeId] ?? ERROR;
    const start = from + cursor.startIndex;
    const end = from + cursor.endIndex;
    coverUpTo(start);
    if (comment) {
      const words = text.slice(start, end).trimEnd();
      comments.push({ start, end: start + words.length, text: words });
    } else {
      const field = grammar.language.fields[cursor.currentFieldId] ?? undefined;
      const node = new SyntaxNode(text, parent, type, named, field, start, end);
      node.broken = parent.broken && (type === "ERROR" || full?.currentNode.hasError === true);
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
  cursor.delete();
  coverUpTo(to);
  return new SyntaxTree(text, root, nodes, comments);
}
