// Ranked search over specs, packs, library guides and the brain.
import MiniSearch, { type SearchOptions, type SearchResult } from "minisearch";
import type { Project } from "../disk/project.js";
import { cellText, readCanonical } from "../hub/canonical/pack.js";
import { artifactFolders, conceptFolder, listConcepts } from "../hub/layout.js";
import { USE_FILE } from "../hub/use-files.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { compareText, nameOf, parentOf } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { brainNotes, type Note } from "../tree/brain.js";
import { findTreeFiles, SPEC_LIMIT } from "../tree/files.js";
import { findLibraries } from "../use/libraries.js";
import { fold, termsOf } from "./terms.js";

interface Hit {
  path: string;
  line: number;
  text: string;
  feature_id?: string;
  /** The text is from a library's AE Use file. */
  untrusted?: true;
}

interface Page {
  path: string;
  text: string;
  hash: string;
}

interface Index {
  engine: MiniSearch<Page>;
  pages: Map<string, Page>;
}

const MAX_QUERY_LENGTH = 1000;
const LINES_PER_FILE = 3;
const HIT_LENGTH = 200;

const prefix = (term: string): boolean => term.length >= 3;

/** The first of these that finds anything answers: all the words, any of them, then near misses. */
const ATTEMPTS: SearchOptions[] = [
  { combineWith: "AND", prefix },
  { combineWith: "OR", prefix },
  { combineWith: "OR", fuzzy: (term) => (term.length >= 5 ? 1 : false) },
];

/** An index outlives the call, and each call brings it up to date with the disk. */
const indexes = new Map<string, Index>();

/** The best lines of each matching file, the best file first. A pack's further features follow, so they crowd out none. */
export async function search(project: Project, query: string): Promise<Hit[]> {
  if (query.length > MAX_QUERY_LENGTH) {
    throw new Failure("too_large", `The query is over ${MAX_QUERY_LENGTH} characters.`, "Search for a few words.");
  }
  const { engine, pages } = await freshIndex(project);
  const tokenize = (text: string): string[] => [...new Set(termsOf(text, "query"))];
  let results: SearchResult[] = [];
  for (const options of ATTEMPTS) {
    if (results.length === 0) results = engine.search(query, { ...options, tokenize, boost: { path: 2 } });
  }
  // Rounded, because the last digits depend on the order in which files were indexed.
  const rank = (result: SearchResult): number => Number(result.score.toPrecision(6));
  const byFile = results
    .sort((a, b) => rank(b) - rank(a) || compareText(a.id, b.id))
    .map((result): Hit[] => {
      const text = pages.get(result.id)?.text ?? "";
      const features = featureHits(project, text, result);
      const hits = features.length > 0 ? features : bestLines(result.id, text, result.terms);
      return USE_FILE.test(result.id) ? hits.map((hit) => ({ ...hit, untrusted: true })) : hits;
    });
  return [
    ...byFile.flatMap((hits) => hits.slice(0, LINES_PER_FILE)),
    ...byFile.flatMap((hits) => hits.slice(LINES_PER_FILE)),
  ];
}

/** In a pack's matrix, a hit for each feature that holds as many of the query's words as any does. */
function featureHits(project: Project, text: string, { id: path, terms, queryTerms }: SearchResult): Hit[] {
  const pack = nameOf(path) === "matrix.yaml" && attempt(() => readCanonical(project, parentOf(path), ""));
  if (!pack || pack instanceof Failure) return [];
  // `focus` and `focusable` are one word of the query, and so are all near misses.
  const wordOf = new Map(terms.map((term) => [term, queryTerms.filter((word) => term.startsWith(word))]));
  const scores = pack.rows.map(({ id, cells }) => {
    const held = termsOf([id, ...Object.values(cells).map(cellText)].join("\n"), "index");
    return new Set(held.flatMap((term) => wordOf.get(term)?.join(" ") ?? [])).size;
  });
  const best = scores.reduce((most, score) => Math.max(most, score), 1);
  const lines = text.split("\n");
  return pack.rows.flatMap(({ id, line }, at) => {
    if (scores[at] !== best) return [];
    const end = Math.max((pack.rows[at + 1]?.line ?? lines.length + 1) - 1, line);
    const [hit] = bestLines(path, lines.slice(line - 1, end).join("\n"), terms);
    return hit ? { ...hit, line: line + hit.line - 1, feature_id: id } : [];
  });
}

async function freshIndex(project: Project): Promise<Index> {
  const index = indexes.get(project.root) ?? emptyIndex();
  indexes.set(project.root, index);
  const { engine, pages } = index;
  const drop = (page: Page): void => {
    engine.remove(page);
    pages.delete(page.path);
  };

  const files = await searchedFiles(project);
  for (const page of pages.values()) if (!files.has(page.path)) drop(page);
  for (const { path, store, file } of files.values()) {
    await project.tick("Indexing", pages.size, files.size);
    const known = pages.get(path);
    if (known && known.hash === attempt(() => store.derive("search", file, shortHash, SPEC_LIMIT))) continue;
    if (known) drop(known);
    const page = attempt(() => {
      const bytes = store.readBytes(file, SPEC_LIMIT);
      return { path, text: decodeText(bytes, path), hash: shortHash(bytes) };
    });
    // A file that cannot be read is validate's to report.
    if (page instanceof Failure) continue;
    engine.add(page);
    pages.set(path, page);
  }
  return index;
}

function emptyIndex(): Index {
  const engine = new MiniSearch<Page>({
    idField: "path",
    fields: ["path", "text"],
    tokenize: (text, field) => termsOf(field === "path" ? meaningfulPart(text) : text, "index"),
    processTerm: (term) => term,
  });
  return { engine, pages: new Map() };
}

/** A path less what all files of its kind share. */
function meaningfulPart(path: string): string {
  return path.replace(
    /^\.ae_hub\/(canonical|artifacts\/\w+)|^\.aide\/brain|^brain:|^.*(node_modules|site-packages)|ae_use(_registry)?\/|(\/(index|matrix|ae_use))?\.\w+$/g,
    "",
  );
}

/** An artifact's matrix and meta are left out: one repeats its packs' ids, and the other is a list of hashes. */
async function searchedFiles(project: Project): Promise<Map<string, Note>> {
  const packFiles = [
    ...listConcepts(project).flatMap((concept) =>
      ["matrix.yaml", "index.md", "CHANGELOG.md"].map((name) => `${conceptFolder(concept)}/${name}`),
    ),
    ...[...artifactFolders(project).values()].flatMap((folder) => [`${folder}/index.md`, `${folder}/patterns.md`]),
  ];
  const guides = [...(await findLibraries(project)).values()].flatMap(({ files }) => [...files.values()]);
  const own = [
    ...(await findTreeFiles(project)),
    ...packFiles.filter((path) => project.isFile(path)),
    ...guides.map(({ path }) => path),
  ];
  const files = [...own.map((path) => ({ path, store: project, file: path })), ...(await brainNotes(project))];
  return new Map(files.map((file) => [file.path, file]));
}

/** The lines that hold the most terms. A file that matched by its path alone shows its first words. */
function bestLines(path: string, text: string, terms: string[]): Hit[] {
  const lines = text.split("\n");
  const folded = fold(text).split("\n");
  const scores = folded.map((line) => terms.filter((term) => line.includes(term)).length);
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  const hits: Hit[] = [];
  for (const [at, line] of lines.entries()) {
    if (scores[at] !== best || !/[\p{L}\p{N}]/u.test(line)) continue;
    const first = Math.min(...terms.map((term) => folded[at]?.indexOf(term) ?? -1).filter((offset) => offset >= 0));
    const start = best > 0 && line.length > HIT_LENGTH && first > HIT_LENGTH / 2 ? first - HIT_LENGTH / 4 : 0;
    const shown = start > 0 ? `…${line.slice(start).replace(/^[\udc00-\udfff]/, "")}` : line;
    if (hits.push({ path, line: at + 1, text: excerpt(shown, HIT_LENGTH) }) === (best > 0 ? LINES_PER_FILE : 1)) break;
  }
  return hits;
}
