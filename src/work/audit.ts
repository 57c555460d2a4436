import { parse } from "jsonc-parser";
import { installRecord, RECORD_PATH } from "../../schemas/install.js";
import { isOwnFile } from "../anchor/promises/own-files.js";
import type { Project } from "../disk/project.js";
import { pathMatcher } from "../disk/walk/globs.js";
import { type ChangedPath, changedPaths, filesAt } from "../git/git.js";
import { attempt } from "../text/failure.js";
import { isWithin } from "../text/paths.js";
import { brainOf } from "../tree/brain.js";
import { frozenAmong } from "../tree/frozen.js";
import { defaultBase } from "./base.js";
import { requireReadable, type Work } from "./module-work.js";

const ATTRIBUTES = ".gitattributes";

export interface Audit {
  base: string;
  /** Each plan's `Files:`, or its module when it has none. */
  declared: string[];
  /** How many paths changed, ours left out. */
  changed: number;
  undeclared: string[];
  untouched: string[];
  frozen: (ChangedPath & { spec: string })[];
  warnings: string[];
}

/** Holds what changed since a base against what the plans of one change said would change. */
export async function audit(project: Project, works: readonly Work[], given?: string): Promise<Audit> {
  requireReadable(project, ...works.map(({ plan }) => plan));
  const { base, warnings } = given === undefined ? await defaultBase(project, works) : { base: given, warnings: [] };
  const all = await changedPaths(project, base);
  const changes = await withoutOurs(project, all, base);
  const filesOf = ({ plan }: Work): string[] => plan?.plan?.steps.flatMap((step) => step.files) ?? [];
  const files = [...new Set(works.flatMap(filesOf))];
  const whole = works.filter((work) => filesOf(work).length === 0);
  const isListed = pathMatcher(files);
  const isDeclared = (path: string): boolean => isListed(path) || whole.some(({ module }) => isWithin(path, module));

  const untouched: string[] = [];
  for (const file of files) {
    const matches = pathMatcher([file]);
    if (!all.some(({ path }) => matches(path))) untouched.push(file);
    await project.tick("Comparing with the plan");
  }
  const freezes = await frozenAmong(
    project,
    base,
    changes.map(({ path }) => path),
  );
  const frozen = changes.flatMap((change) => {
    const spec = freezes.get(change.path)?.spec;
    return spec ? { ...change, spec } : [];
  });

  if (base === "HEAD" && changes.length === 0) {
    warnings.push("Nothing differs from HEAD. If the work is committed, pass the branch it started from as base.");
  }
  for (const { plan } of whole) {
    if (plan && plan.format !== "aide")
      warnings.push(`${plan.path} has no Files: lines and sits apart from the code, so every change is undeclared.`);
  }
  const undeclared = changes.map(({ path }) => path).filter((path) => !isDeclared(path));
  const declared = [...files, ...whole.map(({ module }) => module)];
  return { base, declared, changed: changes.length, undeclared, untouched, frozen, warnings };
}

/** Less specs, locks, work files, notes, the bundle, and the line in `.gitattributes` that lets locks merge. */
async function withoutOurs(project: Project, changes: ChangedPath[], base: string): Promise<ChangedPath[]> {
  const brain = brainOf(project);
  const isNote = (path: string): boolean =>
    brain.store === project && brain.folder !== "." && isWithin(path, brain.folder) && /\.md$/i.test(path);
  const installed = installedFiles(project);
  const theirs = changes.filter(({ path }) => !isOwnFile(project, path) && !isNote(path) && !installed.has(path));
  if (!theirs.some(({ path }) => path === ATTRIBUTES)) return theirs;

  const now = attempt(() => project.readText(ATTRIBUTES));
  const before = (await filesAt(project, base, [ATTRIBUTES])).get(ATTRIBUTES)?.toString() ?? "";
  const onlyOurs = typeof now === "string" && otherAttributes(now) === otherAttributes(before);
  return onlyOurs ? theirs.filter(({ path }) => path !== ATTRIBUTES) : theirs;
}

/** The files that init wrote whole. A part of someone's own file is recorded as `path#part`. */
function installedFiles(project: Project): Set<string> {
  const text = attempt(() => project.readText(RECORD_PATH));
  return new Set(Object.keys(installRecord.safeParse(typeof text === "string" && parse(text)).data?.bases ?? {}));
}

function otherAttributes(text: string): string {
  const lines = text.split("\n").map((line) => line.trim());
  return lines.filter((line) => !/^(#|$)|^\S*\.lock\s.*\bmerge=union\b/.test(line)).join("\n");
}
