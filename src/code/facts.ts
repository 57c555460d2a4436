import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { decodeText } from "../text/encoding.js";
import { attempt, attempted, Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { commandOptions } from "./command-options.js";
import { contentPrint, isTestReport } from "./content.js";
import { type Language, type Links, memberPath, type TestFact } from "./language.js";
import { componentLinks, isComponent } from "./languages/components.js";
import { cssFormat, cssImports } from "./languages/css.js";
import { outlineTests } from "./languages/outline-tests.js";
import { languageOf } from "./languages.js";
import { noteParse } from "./parse-ahead.js";
import { type Quotes, quotesInText, quotesInTree } from "./quoted-paths.js";
import { fingerprint } from "./syntax/fingerprint.js";
import { parseFile } from "./syntax/parser.js";
import type { SyntaxNode, SyntaxTree } from "./syntax/tree.js";

export type { TestFact } from "./language.js";

/** All that anchoring needs to know of a file. It is shared through the cache: never alter it. */
export interface FileFacts extends Links, Quotes {
  /** A hash of its whole meaning. */
  print: string;
  /** The same with function bodies left out, but for the command-line options that they declare. */
  shape: string;
  /** A hash of a source file's text. Unlike the print, it is the same under any grammar. */
  text?: string;
  /** The hash of each declaration, by a name such as `Cart.total`. Look names up with `Object.hasOwn`. */
  symbols: Record<string, string>;
  tests: TestFact[];
  /** It is a JUnit XML report. */
  report?: true;
}

const MAX_TEXT_BYTES = 8 * MEGABYTE;
/** Beyond this a file is hashed as a stream, on every call. */
const MAX_CACHED_BYTES = 200 * MEGABYTE;

/** Code in a language that is not parsed here, so there is no telling what it loads. */
const FOREIGN_CODE =
  /\.(?:vue|svelte|astro|mdx|coffee|rb|php|cs|fs|c|cc|cpp|cxx|h|hpp|m|mm|scala|groovy|clj[sc]?|exs?|erl|hs|lua|pl|r|zig|pyx|ipynb|(?:ba|z)?sh|ps1|bats|node)$/i;
const STYLE_SOURCE = /\.(?:scss|sass|less|styl)$/i;

// Most files declare no test, and many nothing at all.
const NONE: never[] = [];
const NO_SYMBOLS: Record<string, string> = {};

/** The facts of any file, or why it cannot be read. Only changed bytes are parsed. */
export function factsOf(project: Project, path: string): Promise<FileFacts | Failure> {
  return attempted(readFacts(project, path));
}

async function readFacts(project: Project, path: string): Promise<FileFacts> {
  if ((project.stat(path)?.size ?? 0) > MAX_CACHED_BYTES) {
    return project.once(`code:huge:${path}`, () => plainFacts(shortHash(project.sha256(path)), isSource(path)));
  }
  noteParse(project, path, undefined);
  const parseBytes = (bytes: Buffer): Promise<FileFacts> => {
    noteParse(project, path, bytes.length);
    return factsOfBytes(path, bytes);
  };
  return project.deriveAsync("facts", path, parseBytes, MAX_CACHED_BYTES);
}

/** As `factsOf`, for a caller to whom the cause does not matter. */
export async function factsIfReadable(project: Project, path: string): Promise<FileFacts | undefined> {
  const facts = await factsOf(project, path);
  return facts instanceof Failure ? undefined : facts;
}

/** As `factsOf`, for content that is not on the disk, such as a file at another commit. */
export async function factsOfBytes(path: string, bytes: Buffer): Promise<FileFacts> {
  const text = bytes.length > MAX_TEXT_BYTES ? undefined : attempt(() => decodeText(bytes, path));
  const isText = typeof text === "string";
  const language = languageOf(path);
  const isCss = /\.css$/i.test(path);
  const grammar = language?.id ?? (isCss ? "css" : undefined);
  const tree = isText && grammar ? await parseFile(path, grammar, text, language?.masks) : undefined;
  if (tree && language) return sourceFacts(language, tree);
  if (tree)
    return { ...plainFacts(fingerprint(tree, cssFormat, new Set()).print, false), imports: detach(cssImports(tree)) };

  const loadsStyles = isText && STYLE_SOURCE.test(path) && /@(?:import|use|forward|require)\b/.test(text);
  const facts = plainFacts(
    isText ? contentPrint(path, text) : shortHash(bytes),
    isSource(path) || isCss || loadsStyles,
  );
  if (isText && isComponent(path)) Object.assign(facts, detach(await componentLinks(path, text)));
  if (isText && isSource(path)) Object.assign(facts, detach(quotesInText(text, facts)));
  const head = text instanceof Failure || text === undefined ? bytes.toString("utf8", 0, 4096) : text.slice(0, 4096);
  const tests = isText ? outlineTests(path, text) : NONE;
  if (tests.length > 0) return { ...facts, tests: detach(tests) };
  return isTestReport(head) ? { ...facts, report: true } : facts;
}

/** Whether a file is code, in a language that is parsed here or not. */
export function isSource(path: string): boolean {
  return languageOf(path) !== undefined || FOREIGN_CODE.test(path);
}

function plainFacts(print: string, opaque: boolean): FileFacts {
  return { print, shape: print, symbols: NO_SYMBOLS, imports: NONE, opaque, tests: NONE };
}

function sourceFacts(language: Language, tree: SyntaxTree): FileFacts {
  // Overloads, and a getter with its setter, share a name and so a hash.
  const named = new Map<string, SyntaxNode[]>();
  const wanted = new Set<SyntaxNode>();
  for (const { name, parent, nodes } of language.declarations(tree)) {
    const key = memberPath(parent, name);
    const all = named.get(key) ?? [];
    named.set(key, all);
    for (const node of nodes) {
      all.push(node);
      wanted.add(node);
    }
  }
  const { print, shape, of } = fingerprint(tree, language.format, wanted);
  const symbols = Object.fromEntries([...named].map(([key, nodes]) => [key, of(nodes)]));
  const links = language.links(tree);
  const options = commandOptions(tree);
  const facts = detach({
    print,
    text: shortHash(tree.text),
    shape: options.length > 0 ? shortHash([shape, ...options].join("\0")) : shape,
    symbols,
    ...links,
    ...quotesInTree(tree, links),
    tests: language.tests(tree).tests,
  });
  if (facts.tests.length === 0) facts.tests = NONE;
  if (facts.imports.length === 0) facts.imports = NONE;
  return facts;
}

/** A copy that holds no slice of the source, since any slice keeps the whole of it in memory. */
export function detach<T>(value: T): T {
  return JSON.parse(JSON.stringify(value));
}
