import { parse } from "jsonc-parser";
import { installRecord, RECORD_PATH } from "../../schemas/install.js";
import { isOwnFile } from "../anchor/own-files.js";
import { type ChangedPath, changedPaths, filesAt } from "../git/git.js";
import { attempt } from "../project/errors.js";
import { pathMatcher } from "../project/globs.js";
import { isWithin } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { brainOf } from "../tree/brain.js";
import { frozenAmong } from "../tree/frozen.js";
import { requireReadable, type Work } from "./module-work.js";

const ATTRIBUTES = ".gitattributes";

export interface Audit {
  base: string;
  /** The plan's `Files:`, or the module when it has none. */
  declared: string[];
  /** How many paths changed, ours left out. */
  changed: number;
  undeclared: string[];
  untouched: string[];
  frozen: (ChangedPath & { spec: string })[];
  warnings: string[];
}

/** Holds what changed since `base` against what the plan said would change. */
export async function audit(project: Project, { module, plan }: Work, base = "HEAD"): Promise<Audit> {
  requireReadable(project, plan);
  const all = await changedPaths(project, base);
  const changes = await withoutOurs(project, all, base);
  const files = [...new Set(plan?.plan?.steps.flatMap((step) => step.files))];
  const isDeclared = files.length > 0 ? pathMatcher(files) : (path: string): boolean => isWithin(path, module);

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

  const warnings: string[] = [];
  if (base === "HEAD" && changes.length === 0) {
    warnings.push("Nothing differs from HEAD. If the work is committed, pass the branch it started from as base.");
  }
  if (plan && plan.format !== "aide" && files.length === 0) {
    warnings.push(`${plan.path} has no Files: lines and sits apart from the code, so every change is undeclared.`);
  }
  const undeclared = changes.map(({ path }) => path).filter((path) => !isDeclared(path));
  const declared = files.length > 0 ? files : [module];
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
