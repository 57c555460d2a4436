// What a seal records, as the project is now.
import type { LockLines } from "../../schemas/lock.js";
import { type FileFacts, factsIfReadable } from "../code/facts.js";
import { importsOf } from "../code/imports.js";
import { isTestFile, isTestSupport } from "../code/test-files.js";
import { attempt } from "../project/errors.js";
import { shortHash } from "../project/hash.js";
import type { Project } from "../project/project.js";
import { decodeText } from "../project/text.js";
import { fieldText } from "../tree/frontmatter.js";
import { sourcesOf } from "../tree/guardrails.js";
import { ancestorsOfSpec } from "../tree/modules.js";
import { words } from "../tree/parse.js";
import type { TreeFile } from "../tree/tree-file.js";
import { testsOf } from "./bindings.js";
import type { Lock } from "./lock.js";
import { type Subject, toStoredPath } from "./subject.js";
import { canBeGoverned, needsReview, territoryOf } from "./territory.js";

export interface ReviewedState {
  files: Map<string, FileFacts>;
  /** A hash of what each ancestor asks of this spec, by its path. */
  ancestors: Map<string, string>;
  sources: Map<string, string>;
}

/** Whether a subject has no code of its own, and so governs what its bound tests import. */
export function followsTests(subject: Subject, lock: Lock): boolean {
  return subject.folder === undefined && lock.governs.length === 0;
}

export async function governedFiles(project: Project, subject: Subject, lock: Lock): Promise<string[]> {
  if (!followsTests(subject, lock)) return (await territoryOf(project, subject, lock)).files;
  const reached = new Set(testsOf(subject, lock.bind).map((test) => test.file));
  const tests = new Set(reached);
  for (const path of reached) {
    const { imports, implicit } = await importsOf(project, path);
    for (const file of [...imports.flatMap((each) => each.files), ...implicit]) reached.add(file);
    await project.tick("Following imports", reached.size);
  }
  const isCode = (path: string): boolean =>
    tests.has(path) ? path.endsWith(".rs") : canBeGoverned(path) && !project.isIgnored(path);
  return [...reached].filter((path) => isCode(path) && !isTestFile(path) && !isTestSupport(path)).sort();
}

export async function reviewedState(project: Project, subject: Subject, lock: Lock): Promise<ReviewedState> {
  const files = new Map<string, FileFacts>();
  for (const path of (await governedFiles(project, subject, lock)).filter(needsReview)) {
    const facts = await factsIfReadable(project, path);
    if (facts && !facts.report) files.set(path, facts);
    await project.tick("Reading code");
  }
  const ancestors = subject.spec ? ancestorsOfSpec(project, subject.name) : [];
  const sources = [...ancestors, ...(subject.spec ? [subject.spec] : [])].flatMap((spec) => sourcesOf(project, spec));
  return {
    files,
    ancestors: new Map(ancestors.map((spec) => [spec.path, demandsOf(spec)])),
    sources: new Map(sources.map((path) => [path, sourcePrint(project, path)])),
  };
}

export function sealLines(
  subject: Subject,
  state: ReviewedState,
  note: string,
): Pick<Lock, "seal" | "file" | "source"> {
  const promises = Object.fromEntries(subject.promises.map(({ key, wording }) => [key, wording]));
  const file = [...state.files].map(([path, { print, shape, text, symbols }]): LockLines["file"] => ({
    file: toStoredPath(subject, path),
    print,
    ...(shape !== print && { shape }),
    text,
    ...(Object.keys(symbols).length > 0 && { symbols }),
  }));
  return {
    seal: [{ seal: note, prose: subject.spec?.prose ?? "", promises, ancestors: [...state.ancestors.values()] }],
    file,
    source: [...state.sources].map(([source, print]) => ({ source, print })),
  };
}

const demands = new WeakMap<TreeFile, string>();

/** An ancestor binds through its intent and outcomes. Its examples and references are its own affair. */
function demandsOf(spec: TreeFile): string {
  let hash = demands.get(spec);
  if (!hash) {
    const wordings = spec.outcomes.map((outcome) => outcome.wording).sort();
    hash = shortHash(words(fieldText(spec.frontmatter.fields.intent)) + wordings.join());
    demands.set(spec, hash);
  }
  return hash;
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
