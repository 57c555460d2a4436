// Finds the file that a case of a report came from. Where two files fit, both are returned: a guess could prove a
// promise with another file's test.
import { packageDirOf } from "../../../code/manifests.js";
import { textOf } from "../../../code/resolvers/resolver.js";
import type { Project } from "../../../disk/project.js";
import { attempt } from "../../../text/failure.js";
import { childOf, joinPath, nameOf, withSlashes } from "../../../text/paths.js";
import type { TestRef } from "../../promises/bindings.js";
import { filesOfTarget, filesOfTest } from "./crates.js";
import { fitsPattern, plainName, splitName } from "./names.js";
import { fitsGoPackage, fitsPackage } from "./packages.js";
import type { ReportCase } from "./parse.js";
import { declarationsOf, type TestFiles } from "./test-files.js";

export interface Locating {
  project: Project;
  testFiles: TestFiles;
  /** The folders that the report's relative paths may start from, the likeliest first. */
  bases: string[];
  fromNode: boolean;
  /** The files bound under each test name. */
  claims: Map<string, TestRef[]>;
}

export interface Location {
  files: string[];
  /** The case is the file itself, as when it failed to load. */
  whole?: boolean;
  /** It concerns every one of the files, as when their package did not compile. */
  all?: boolean;
  /** It was found by its name alone. */
  byName?: boolean;
}

const SOURCE_PATH = /[^.\\/]\.([cm]?[jt]sx?|py|go|rs|java|kt|swift|dart|phpt?|rb|cs|vue|svelte|exs|feature|bats)$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;

export async function locate(each: ReportCase, locating: Locating): Promise<Location> {
  const { project, testFiles } = locating;
  if (each.target && each.whole) return { files: await filesOfTarget(each.target, locating), whole: true, all: true };
  if (each.target) return { files: await filesOfTest(each, each.target, locating) };
  if (isGoPackageFailure(each)) {
    const files = testFiles.paths.filter((file) => file.endsWith("_test.go") && fitsGoPackage(project, each, file));
    if (files.length > 0) return { files, whole: true, all: true };
  }
  if (each.whole && !each.file) return { files: filesOfClass(each.classname, locating), whole: true };
  // An inherited or a decorated test is reported with the file that defines it, and the class that ran it.
  const ofClass = /\.(py|php)$/.test(each.file ?? "") ? filesOfClass(each.classname, locating) : [];
  if (ofClass.length === 1 && !each.file?.endsWith(nameOf(ofClass[0] ?? ""))) return { files: ofClass };

  // Node's suites are the author's titles, and a Go package may well end in `.js`.
  const labels = locating.fromNode
    ? []
    : [each.classname, ...each.suites.toReversed()].filter((label) => label !== each.name || label === each.suites[0]);
  const named =
    each.file && SOURCE_PATH.test(each.file) ? each.file : labels.find((label) => isFilePath(label, locating));
  if (named) {
    const files = await narrow(sourcesOf(filesAt(named, locating), locating), each, locating);
    const isNamedForFile =
      SOURCE_PATH.test(each.name) && filesAt(each.name, locating).some((file) => files.includes(file));
    // pytest reports a module that it could not import as a case with no class.
    const isUnloaded = named.endsWith(".py") && each.classname === "" && each.status === "failed";
    return { files, whole: each.whole || isNamedForFile || isUnloaded };
  }
  if (
    locating.fromNode &&
    each.suites.length === 0 &&
    /^([/\\]|[a-z]:|file:)/i.test(each.name) &&
    SOURCE_PATH.test(each.name)
  ) {
    return { files: filesAt(each.name, locating), whole: true };
  }
  if (!locating.fromNode) {
    // pytest reports a module that it could not import as a case with no class.
    const unloaded = each.classname === "" && each.status === "failed" ? filesOfClass(each.name, locating) : [];
    if (unloaded.length > 0) return { files: unloaded, whole: true };
    const files = [each.classname, ...each.suites.toReversed()]
      .map((label) => filesOfClass(label, locating))
      .find((found) => found.length > 0);
    if (files) return { files: await narrow(files, each, locating) };
    const module = each.isDoctest ? moduleOf(`${each.classname}.${each.name}`, locating) : undefined;
    if (module) return { files: [module] };
  }
  return { files: await filesDeclaring(each, locating), byName: true };
}

/** JUnit writers for Go tell it by a made-up test in the package's suite. */
function isGoPackageFailure({ whole, file, name, status }: ReportCase): boolean {
  return status === "failed" && !file && (!!whole || /^(TestMain|\[(build|setup) failed\])$/.test(name));
}

/** A test that ran from a build, as `dist/cart.test.js`, is that of the source whose path ends most like it. */
function sourcesOf(files: string[], { project, testFiles }: Locating): string[] {
  const [file] = files;
  if (!file || files.length > 1 || !/\.[cm]?js$/.test(file) || testFiles.endingIn(file).includes(file)) return files;
  const parts = file.replace(/\.\w+$/, "").split("/");
  const home = packageDirOf(project, file);
  const sources = parts.map((_, at) =>
    testFiles
      .withStem(parts.slice(at).join("/"))
      .filter((each) => SCRIPT.test(each) && packageDirOf(project, each) === home),
  );
  return (project.isIgnored(file) && sources.find((found) => found.length > 0)) || files;
}

/** A label that names a test file which is gone is still a path: its cases must not pass for another file's. */
function isFilePath(label: string, locating: Locating): boolean {
  return (
    SOURCE_PATH.test(label) &&
    (/[._](test|spec)\.|(^|[\\/])(__)?tests?(__)?[\\/]/.test(label) || filesAt(label, locating).length > 0)
  );
}

function filesAt(named: string, { project, testFiles, bases }: Locating): string[] {
  const path = withSlashes(named);
  if (/^(\/|[a-z]:\/|file:)/i.test(path)) {
    const here = attempt(() => project.path(path));
    if (typeof here === "string") return project.isFile(here) ? [here] : [];
    // It ran in another checkout, as on a CI machine. The longest end of the path that exists here is the file.
    const parts = path.split("/").slice(-40);
    const tails = parts.map((_, at) => parts.slice(at).join("/"));
    const found = tails
      .flatMap((tail) => bases.map((base) => joinPath(base, tail)))
      .find((file) => project.isFile(file));
    return found ? [found] : [];
  }
  const found = bases.map((base) => joinPath(base, path)).find((file) => project.isFile(file));
  return found ? [found] : testFiles.endingIn(joinPath(path));
}

/** `tests.test_cart.TestTotal`, `com.shop.CartTest$Empty` and `Shop\Tests\CartTest` each spell out a path. */
function filesOfClass(label: string, { testFiles, bases }: Locating): string[] {
  if (!/^[\p{L}\d_.\\$-]+$/u.test(label)) return [];
  const parts = (label.split("$")[0] ?? "").split(/[.\\]/).slice(-40);
  const nearest = (files: string[], stem: string): string[] => {
    const exact = bases.map((base) => files.filter((file) => file.startsWith(`${childOf(base, stem)}.`)));
    return exact.find((found) => found.length > 0) ?? files;
  };
  for (let end = parts.length; end > 0; end--) {
    const stem = parts.slice(0, end).join("/");
    const files = testFiles.withStem(stem).filter((file) => /\.(py|java|kt|php|swift|cs|rb)$/.test(file));
    if (files.length > 0) return nearest(files, stem);
  }
  // In these languages a namespace need not be the folder.
  for (let start = 1; start < parts.length; start++) {
    const files = testFiles.withStem(parts.slice(start).join("/")).filter((file) => /\.(kt|php|swift|cs)$/.test(file));
    if (files.length > 0) return files;
  }
  return [];
}

/** The Python file that holds what a dotted name names. */
function moduleOf(dotted: string, { project, bases }: Locating): string | undefined {
  const parts = dotted.split(".").filter(Boolean).slice(0, 40);
  return parts
    .map((_, dropped) => parts.slice(0, parts.length - dropped).join("/"))
    .flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`])
    .flatMap((file) => bases.flatMap((base) => [joinPath(base, file), joinPath(base, "src", file)]))
    .find((file) => project.isFile(file));
}

async function narrow(files: string[], each: ReportCase, { project }: Locating): Promise<string[]> {
  if (files.length < 2) return files;
  const declaring: string[] = [];
  for (const file of files) {
    const declared = await declarationsOf(project, file);
    const name = splitName(each).at(-1) ?? "";
    if (spellings(each).some((spelling) => declared.named(spelling).length > 0) || declared.mayName(name))
      declaring.push(file);
  }
  return declaring.length > 0 ? declaring : files;
}

/** The names under which a case may be declared, the most exact first. */
function spellings(each: ReportCase): string[] {
  const last = splitName(each).at(-1) ?? "";
  const inSuites = [plainName(...each.suites, each.name), plainName(each.classname, each.name)];
  const lessVariant = /^\w+[[(/]/.test(last) ? [last.split(/[[(/]/)[0] ?? ""] : [];
  return [...inSuites, plainName(each.name), plainName(last), ...lessVariant];
}

async function filesDeclaring(each: ReportCase, locating: Locating): Promise<string[]> {
  const { project, testFiles, claims } = locating;
  const name = plainName(splitName(each).at(-1) ?? "");
  const fits = (file: string): boolean => (locating.fromNode ? SCRIPT.test(file) : fitsPackage(project, each, file));
  const { dynamic } = await testFiles.declaring(name);
  const generating = (wanted: (pattern: string) => boolean): string[] =>
    dynamic
      .filter(
        ([file, { patterns }]) =>
          fits(file) && patterns.some((pattern) => wanted(pattern) && fitsPattern(name, pattern)),
      )
      .map(([file]) => file);
  // A pattern with no text of its own fits every name, and so says nothing against a file that spells the name out.
  const byPattern = generating((pattern) => /[\p{L}\d]/u.test(pattern));
  // Unless it takes its names from a table, and the name stands in that.
  const possible = generating(() => true);
  const byTable = possible.filter((file) => quotes(project, file, name));

  for (const spelling of spellings(each)) {
    const fixed = (await testFiles.declaring(spelling)).fixed.filter(fits);
    const matching = locating.fromNode ? await withSameSuites(fixed, each, project) : fixed;
    if (matching.length > 0)
      return [...new Set([...matching, ...(spelling === name ? [...byPattern, ...byTable] : [])])];
  }
  if (each.isSuite) return [];
  const generated = [byPattern, byTable].find((files) => files.length > 0) ?? possible;
  if (generated.length > 0) return generated;

  // No source shows the name. A binding's word is taken only for a file whose tests cannot be read at all.
  const claimed: string[] = [];
  for (const { file } of spellings(each).flatMap((spelling) => claims.get(spelling) ?? [])) {
    if (fits(file) && (await declarationsOf(project, file)).fixed.length === 0) claimed.push(file);
  }
  return [...new Set(claimed)];
}

function quotes(project: Project, file: string, name: string): boolean {
  const text = project.once(`text ${file}`, () => textOf(project, file));
  return ['"', "'", "`"].some((quote) => text.includes(quote + name + quote));
}

/** Node's report nests suites exactly as the source does, so a test outside any suite is not one inside a suite. */
async function withSameSuites(files: string[], each: ReportCase, project: Project): Promise<string[]> {
  if (files.length < 2) return files;
  const same: string[] = [];
  for (const file of files) {
    const declared = (await declarationsOf(project, file)).named(each.name);
    if (declared.some(({ suites }) => fitsPattern(plainName(...each.suites), plainName(...suites)))) same.push(file);
  }
  return same.length > 0 ? same : files;
}
