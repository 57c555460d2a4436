// After a `verify`, says for each source file what share of the recorded test time `verify --stale` would run again
// after an edit to it. It runs no test and no build, and takes it that a built file without a source map stays as it is.
// The reports must be JUnit XML that names each case's file, as Vitest's do.
//   npx tsx bench/expiry.ts <project> [--list]

import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { SaxesParser } from "saxes";
import type { InputKey } from "../schemas/results.js";
import { allSubjects } from "../src/anchor/promises/subject.js";
import { Freshness } from "../src/anchor/proof/freshness.js";
import { tracePaths } from "../src/anchor/proof/inputs/changes.js";
import { isData } from "../src/anchor/proof/inputs/file-sets.js";
import { ownKey } from "../src/anchor/runs/renewal.js";
import { boundFiles } from "../src/anchor/runs/selection.js";
import { keysOf, resultsOf } from "../src/anchor/runs/store.js";
import { importsOf } from "../src/code/imports.js";
import { isTestFile, isTestSupport } from "../src/code/test-files.js";
import { Project } from "../src/disk/project.js";

const AIM = 0.2;

const { values, positionals } = parseArgs({ options: { list: { type: "boolean" } }, allowPositionals: true });
if (!positionals[0]) throw new Error("Usage: bench/expiry.ts <project> [--list]");
const project = new Project(resolve(positionals[0]));
const freshness = Freshness.of(project);
const { results, dependencies } = freshness;
const { graph } = dependencies;

const seconds = new Map<string, number>();
for (const report of results.outputs.filter((path) => path.endsWith(".xml"))) {
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes: { classname = "", file = classname, time = "0" } }) => {
    if (name === "testcase") seconds.set(file, (seconds.get(file) ?? 0) + Number(time));
  });
  parser.write(project.readBytes(report, Number.POSITIVE_INFINITY).toString()).close();
}
const timeOf = (files: Iterable<string>): number => [...files].reduce((sum, file) => sum + (seconds.get(file) ?? 0), 0);

/** What the results of each bound test file depend on. `--stale` runs no other. */
const keys = new Map<string, Set<InputKey>>();
const assumed = new Set<string>();
for (const subject of await allSubjects(project)) {
  for (const { file } of await boundFiles(project, [subject], false)) {
    const result = resultsOf(results, file).at(-1);
    if (!result) continue;
    const { built } = results.uses[result.use] ?? {};
    if (!built && freshness.basisOf(result) === "assumed") assumed.add(file);
    const own = built && ownKey(dependencies, result.use, keysOf(results, result.use).slice(0, built.ownKeys));
    for (const key of own ? [own] : freshness.keysFor(result, subject).filter((each) => each !== undefined)) {
      await graph.digest(key);
      keys.set(file, (keys.get(file) ?? new Set<InputKey>()).add(key));
    }
  }
}
if (timeOf(keys.keys()) === 0) throw new Error("No bound test file has a result and a time. Run verify first.");

const loaded = new Set([...keys.keys()].flatMap((file) => freshness.loadedBy(file) ?? []));
const sources = (await project.walk()).filter(
  (path) => loaded.has(path) && !isData(path) && !isTestFile(path) && !isTestSupport(path),
);
const importers = new Map<string, number>();
for (const path of sources) {
  const imported = new Set((await importsOf(project, path)).imports.flatMap(({ files }) => files));
  for (const file of imported) importers.set(file, (importers.get(file) ?? 0) + 1);
}
const shares = sources
  .map((path) => {
    const trace = tracePaths(project, graph, new Set([path]));
    const expired = [...keys].filter(([, own]) => [...own].some((key) => trace(key).length > 0)).map(([file]) => file);
    return { path, share: timeOf(expired) / timeOf(seconds.keys()), leaf: importers.get(path) === 1 };
  })
  .sort((a, b) => a.share - b.share);

const ofAll = (files: Iterable<string>): string => (timeOf(files) / timeOf(seconds.keys())).toFixed(2);
console.log(`Bound test files: ${keys.size}, with ${ofAll(keys.keys())} of the time.`);
console.log(`Of them not watched in full: ${assumed.size}, with ${ofAll(assumed)} of the time.`);
for (const [name, set] of [
  ["Source files that a bound test loads", shares],
  ["Of them leaves, which one other imports", shares.filter(({ leaf }) => leaf)],
] as const) {
  const quartiles = [0, 0.25, 0.5, 0.75, 1].map((at) => set[Math.round(at * (set.length - 1))]?.share.toFixed(2));
  const under = set.filter(({ share }) => share < AIM).length;
  console.log(`${name}: ${set.length}. Least, quartiles and most: ${quartiles.join(" ")}. Under ${AIM}: ${under}.`);
}
if (values.list) for (const { path, share, leaf } of shares) console.log(share.toFixed(2), path, leaf ? "leaf" : "");
