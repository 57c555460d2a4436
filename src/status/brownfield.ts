// Where to start in a project that has code and few specs. It reports what is there, and drafts nothing.
import { factsIfReadable } from "../code/facts.js";
import { importsOf } from "../code/imports.js";
import { languageOf } from "../code/languages.js";
import { isManifest } from "../code/manifests.js";
import { publicApi } from "../code/public-api.js";
import { isTestFile, isTestSupport } from "../code/test-files.js";
import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { churn } from "../git/git.js";
import { specPlaces } from "../project/spec-places.js";
import { compareText, isWithin, nameOf, parentOf } from "../text/paths.js";
import { count } from "../text/phrases.js";
import { usesAnotherFormat } from "../tree/another-format.js";
import { specPathOf } from "../tree/modules.js";

const RECENT_COMMITS = 300;
/** Imports are counted in an even sample of a project that has more source than this. */
const SAMPLE_FILES = 1000;
const SAMPLE_BYTES = 4 * MEGABYTE;

/** Source whose imports are not read. Its folders still rank, by their history. */
const UNPARSED_SOURCE = /\.(?:vue|svelte|rb|php|cs|c|cc|cpp|m|scala|exs?|lua|zig)$/i;
const NOT_THE_PRODUCT =
  /(?:^|\/)(?:\.|(?:vendor|third_party|generated|__generated__|migrations)\/)|^(?:dist|docs|examples?)\/|\.(?:config|min|d)\.[cm]?[jt]s$|\.gradle\.kts$/;

interface Candidate {
  path: string;
  files: number;
  importers: number;
  changes: number;
}

/** The folders with code and no spec where a misunderstanding costs most: those that are relied on, and that change. */
export async function modulesNeedingSpec(project: Project, limit: number): Promise<{ path: string; reason: string }[]> {
  const { isExcluded } = specPlaces(project);
  if (await usesAnotherFormat(project)) return [];
  // An empty `__init__.py` is imported by all below it, and holds nothing to specify.
  const sources = (await project.walk()).filter(
    (path) => isProductSource(path) && !isExcluded(path) && project.stat(path)?.size,
  );
  const candidates = new Map<string, Candidate>();
  for (const path of new Set(sources.map(parentOf))) {
    if (!specPathOf(project, path)) candidates.set(path, { path, files: 0, importers: 0, changes: 0 });
  }
  if (candidates.size === 0) return [];

  const changes = await churn(project, RECENT_COMMITS);
  for (const file of sources) {
    const candidate = candidates.get(parentOf(file));
    if (!candidate) continue;
    candidate.files++;
    candidate.changes += changes.get(file) ?? 0;
  }

  const parsed = sources.filter((file) => languageOf(file) && (project.stat(file)?.size ?? 0) < MEGABYTE);
  const sample = sampleOf(project, parsed);
  for (const [done, file] of sample.entries()) {
    for (const folder of new Set((await importedBy(project, file)).map(parentOf))) {
      const candidate = candidates.get(folder);
      if (candidate && folder !== parentOf(file)) candidate.importers++;
    }
    await project.tick("Reading imports", done, sample.length);
  }
  const reasonFor = (candidate: Candidate): string => describe(candidate, sample.length < parsed.length);
  return ranked([...candidates.values()])
    .slice(0, limit)
    .map((each) => ({ path: each.path, reason: reasonFor(each) }));
}

function isProductSource(path: string): boolean {
  const isSource = languageOf(path) !== undefined || UNPARSED_SOURCE.test(path);
  return (
    isSource && !isTestFile(path) && !isTestSupport(path) && !isManifest(nameOf(path)) && !NOT_THE_PRODUCT.test(path)
  );
}

function sampleOf(project: Project, files: string[]): string[] {
  const bytes = files.reduce((sum, file) => sum + (project.stat(file)?.size ?? 0), 0);
  const stride = Math.max(files.length / SAMPLE_FILES, bytes / SAMPLE_BYTES, 1);
  return files.filter((_, at) => Math.floor(at / stride) !== Math.floor((at - 1) / stride));
}

async function importedBy(project: Project, file: string): Promise<string[]> {
  return (await importsOf(project, file)).imports.flatMap((each) => each.files);
}

/** Each measure counts as a share of the largest, so that a long history cannot drown the imports. */
function ranked(candidates: Candidate[]): Candidate[] {
  const most = (key: "importers" | "changes"): number => candidates.reduce((top, each) => Math.max(top, each[key]), 1);
  const [importers, changes] = [most("importers"), most("changes")];
  const score = (each: Candidate): number => each.importers / importers + each.changes / changes;
  return candidates.sort((a, b) => score(b) - score(a) || b.files - a.files || compareText(a.path, b.path));
}

function describe({ files, importers, changes }: Candidate, sampled: boolean): string {
  return [
    count(files, "source file"),
    ...(importers > 0 ? [`imported by ${sampled ? "at least " : ""}${count(importers, "other")}`] : []),
    ...(changes > 0 ? [`${count(changes, "change")} in recent commits`] : []),
  ].join(", ");
}

export interface Briefing {
  publicApi: { name: string; kind: string; signature: string; file: string }[];
  /** As `aide_anchor` binds them. */
  tests: string[];
}

/** What a module offers, and the tests that stand in it or import it. */
export async function moduleBriefing(project: Project, module: string): Promise<Briefing> {
  const symbols = await publicApi(project, module);
  const isInside = (path: string): boolean => isWithin(path, module);
  const mayHoldTests = (path: string): boolean =>
    isTestFile(path) || (isInside(path) && languageOf(path)?.testsInSource === true);
  const files = (await project.walk()).filter(mayHoldTests);
  const tests: string[] = [];
  for (const [done, file] of files.entries()) {
    await project.tick("Reading tests", done, files.length);
    if (isInside(file) || (await usedBy(project, file)).some(isInside)) {
      for (const test of await testsIn(project, file)) tests.push(test);
    }
  }
  return { publicApi: symbols.map(({ name, kind, signature, file }) => ({ name, kind, signature, file })), tests };
}

/** Where a package spans folders, a test uses the code of its own package without importing it. */
async function usedBy(project: Project, file: string): Promise<string[]> {
  const spansFolders = languageOf(file)?.importStyle?.sharesNamesIn === "package";
  const unnamed = spansFolders ? (await importsOf(project, file)).implicit : [];
  return [...(await importedBy(project, file)), ...unnamed];
}

/** A name that the file has twice is given with its suites. A file whose tests cannot be listed is bound whole. */
async function testsIn(project: Project, file: string): Promise<string[]> {
  const tests = (await factsIfReadable(project, file))?.tests ?? [];
  if (tests.length === 0) return isTestFile(file) ? [file] : [];
  const uses = new Map<string, number>();
  for (const { name } of tests) uses.set(name, (uses.get(name) ?? 0) + 1);
  const names = tests.map(({ name, suites }) => (uses.get(name) === 1 ? name : [...suites, name].join(" > ")));
  return [...new Set(names)].map((name) => `${file}::${name}`);
}
