// What a seal records, as the project is now.
import { LOCK_VERSION } from "../../../schemas/lock.js";
import { factsOf } from "../../code/facts.js";
import { languageOf } from "../../code/languages.js";
import { surfaceOf } from "../../code/surface.js";
import { codeUnderTest } from "../../code/under-test.js";
import type { Project } from "../../disk/project.js";
import { decodeText } from "../../text/encoding.js";
import { attempt, attempted, Failure } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { demandsOf } from "../../tree/demands.js";
import { sourcesOf } from "../../tree/guardrails.js";
import { ancestorsOfSpec } from "../../tree/modules.js";
import { words } from "../../tree/wording.js";
import type { Lock } from "../locks/lock.js";
import { printTestRef, testsOf } from "../promises/bindings.js";
import { type Subject, toStoredPath } from "../promises/subject.js";
import { testsMeant } from "../promises/tests-meant.js";
import { canBeGoverned, needsReview } from "./reviewable.js";
import { blobOf, brief, briefSymbols, type ReviewedFile, stateOf } from "./sealed-files.js";
import { territoryOf } from "./territory.js";

export interface ReviewedState {
  files: Map<string, ReviewedFile>;
  /** The governed files that are there, and cannot be read or parsed. */
  unreadable: Map<string, Failure>;
  /** A hash of what each ancestor asks of this spec, by its path. */
  ancestors: Map<string, string>;
  sources: Map<string, string>;
  /** A hash of the bound tests' names, where the files follow from them. */
  tests?: string;
  /** How many bytes a seal's files may take if it is to list their symbols too. */
  room: number;
  /** Asked only when sealing, and of a file whose fingerprint has changed. */
  blobOf(path: string): string | undefined;
}

/** The share of the spec's size that files and their symbols may take. Bindings need the rest. */
const FILES_SHARE = 0.4;

/** Whether a subject has no code of its own, and so governs what its bound tests import. */
export function followsTests(subject: Subject, lock: Lock): boolean {
  return subject.folder === undefined && lock.governs.length === 0;
}

export async function governedFiles(project: Project, subject: Subject, lock: Lock): Promise<string[]> {
  if (!followsTests(subject, lock)) return (await territoryOf(project, subject, lock)).files;
  const files = new Set<string>();
  for (const test of testsOf(subject, lock.bind)) {
    const meant = await testsMeant(project, test);
    // A name that the source does not show may be that of any test in the file.
    const lines = meant.length > 0 ? meant.map(({ line }) => line) : undefined;
    for (const file of await codeUnderTest(project, test.file, lines)) files.add(file);
  }
  // Source that a test imports is code wherever it lies, and whatever its name.
  const isCode = (path: string): boolean =>
    languageOf(path) ? canBeGoverned(project, path) : needsReview(project, path);
  return [...files].filter((path) => isCode(path) && !project.isIgnored(path)).sort();
}

export async function reviewedState(project: Project, subject: Subject, lock: Lock): Promise<ReviewedState> {
  const files = new Map<string, ReviewedFile>();
  const unreadable = new Map<string, Failure>();
  for (const path of await governedFiles(project, subject, lock)) {
    const facts = await attempted(reviewedFile(project, path, followsTests(subject, lock)));
    if (!(facts instanceof Failure)) {
      if (!facts.report) files.set(path, facts);
    } else if (project.isFile(path)) unreadable.set(path, facts);
    await project.tick("Reading code");
  }
  const ancestors = subject.spec ? ancestorsOfSpec(project, subject.name) : [];
  const sources = [...ancestors, ...(subject.spec ? [subject.spec] : [])].flatMap((spec) => sourcesOf(project, spec));
  return {
    files,
    unreadable,
    ancestors: new Map(ancestors.map((spec) => [spec.path, demandsOf(spec)])),
    sources: new Map(sources.map((path) => [path, sourcePrint(project, path)])),
    tests: followsTests(subject, lock)
      ? brief(shortHash(testsOf(subject, lock.bind).map(printTestRef).sort().join("\n")))
      : undefined,
    room: sizeOf(project, subject) * FILES_SHARE,
    blobOf: (path) => blobOf(project, path),
  };
}

/** A spec that follows its tests shares its files with others, and does not say how they are built inside. */
async function reviewedFile(project: Project, path: string, isShared: boolean): Promise<ReviewedFile> {
  const facts = await factsOf(project, path);
  if (facts instanceof Failure) throw facts;
  return isShared ? { ...facts, surface: await surfaceOf(project, path, facts) } : facts;
}

export function sealLines(
  subject: Subject,
  state: ReviewedState,
  note: string,
  proofs?: string,
): Pick<Lock, "seal" | "file" | "source"> {
  const promises = Object.fromEntries(subject.promises.map(({ key, wording }) => [key, wording]));
  const ancestors = [...state.ancestors.values()];
  const files = [...state.files].map(([path, facts]) => ({
    file: toStoredPath(subject, path),
    at: stateOf(facts, state.blobOf(path)),
    symbols: briefSymbols(facts),
  }));
  return {
    seal: [
      {
        seal: note,
        prose: subject.spec?.prose ?? "",
        promises,
        ancestors,
        tests: state.tests,
        proofs,
        version: LOCK_VERSION,
      },
    ],
    file: JSON.stringify(files).length <= state.room ? files : files.map(({ file, at }) => ({ file, at })),
    source: [...state.sources].map(([source, print]) => ({ source, print })),
  };
}

function sizeOf(project: Project, { spec, promises }: Subject): number {
  return spec ? (project.stat(spec.path)?.size ?? 0) : promises.reduce((sum, { text }) => sum + text.length, 0);
}

function sourcePrint(project: Project, path: string): string {
  const print = attempt(() =>
    project.derive("source", path, (bytes) => {
      const text = attempt(() => decodeText(bytes, path));
      return shortHash(typeof text !== "string" ? bytes : /\.(md|txt|rst)$/i.test(path) ? words(text) : text);
    }),
  );
  if (typeof print === "string") return print;
  return print.code === "too_large" ? shortHash(project.sha256(path)) : "absent";
}
