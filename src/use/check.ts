// Checks AE Use files as they are on disk.

import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { useRules } from "../hub/rules.js";
import { ACTIONS, type Action, actionsIn, USE_FILE, useFile } from "../hub/use-files.js";
import { attempt, Failure } from "../text/failure.js";
import { type Markdown, scanMarkdown } from "../text/markdown.js";
import { childOf, isWithin, nameOf, parentOf } from "../text/paths.js";
import { count, excerpt } from "../text/phrases.js";
import { type Finding, settleFindings } from "../tree/rules/finding.js";
import { findLibraries, folderAt, type Library, OWN_FOLDERS, projectFolders, type UseFolder } from "./libraries.js";
import { isPackageJson, packageJsonFindings } from "./package-json.js";
import { staleSymbols } from "./symbols/stale.js";

export const USE_LIMIT = 2 * MEGABYTE;
const LONG = 500;
const TOO_LONG = 800;

const VALIDATION = /\b(?:validat|verif)/i;
/** A `##` heading counts for each section that one of its words fits. */
const SECTIONS: Record<Action, Record<string, RegExp>> = {
  install: { Setup: /\b(?:setup|install)/i, Config: /\bconfig/i, Integration: /\bintegrat/i, Validation: VALIDATION },
  uninstall: { Cleanup: /\b(?:clean|remov|uninstall)/i, Verification: VALIDATION },
  update: { Migration: /\bmigrat/i, Validation: VALIDATION },
  use: {
    Workflow: /\b(?:workflow|usage|pattern)/i,
    Actions: /\b(?:action|pattern|reference|method)/i,
    Guidelines: /\b(?:guideline|guardrail|practice|troubleshoot)/i,
  },
};

interface CheckedFile {
  path: string;
  loc: number;
  missing_sections: string[];
  symbols: "checked" | "unchecked";
}

interface Checked {
  files: CheckedFile[];
  findings: Finding[];
}

export interface Verdict extends Checked {
  ok: boolean;
  counts: Record<string, number>;
}

export function verdictOf(project: Project, parts: Checked[]): Verdict {
  const findings = settleFindings(
    project,
    parts.flatMap((part) => part.findings),
  );
  const counts: Record<string, number> = {};
  for (const { rule } of findings) counts[rule] = (counts[rule] ?? 0) + 1;
  const ok = findings.every(({ severity }) => severity !== "error");
  return { ok, counts, files: parts.flatMap((part) => part.files), findings };
}

/** The files that win, from whichever source. */
export async function checkLibrary(project: Project, { files, folders }: Library): Promise<Checked[]> {
  const parts: Checked[] = [];
  for (const action of ACTIONS) parts.push(await checkFile(project, files.get(action)?.folder ?? folders[0], action));
  return parts;
}

/** A package JSON, one file, a folder of the files, or all such folders of the project below a path. */
export async function checkPath(project: Project, given: string): Promise<Checked[]> {
  const action = ACTIONS.find((each) => USE_FILE.test(given) && nameOf(given) === useFile(".", each));
  if (action) return [await checkFile(project, await knownFolder(project, parentOf(given)), action)];
  if (isPackageJson(project, given)) return [{ files: [], findings: packageJsonFindings(project, given) }];

  const path = nameOf(given) === "package.json" ? parentOf(given) : given;
  const near = [path, ...OWN_FOLDERS.map((name) => childOf(path, name))];
  const below = (await projectFolders(project)).map((folder) => folder.path).filter((each) => isWithin(each, path));
  const parts: Checked[] = [];
  for (const each of new Set([...near.filter((folder) => actionsIn(project, folder).length > 0), ...below])) {
    parts.push(...(await checkFolder(project, await knownFolder(project, each))));
  }
  if (parts.length > 0) return parts;
  throw new Failure("not_found", `${given} holds no AE Use files.`, "Start them with aide_use, operation scaffold.");
}

/** For `aide_validate`: the project's own files, and nothing that was pulled or installed. */
export async function useFindings(project: Project): Promise<Finding[]> {
  const parts: Checked[] = [];
  for (const folder of await projectFolders(project)) parts.push(...(await checkFolder(project, folder)));
  return parts.flatMap((part) => part.findings);
}

/** A package has to ship all four files. A folder that overrides some may leave the rest to another source. */
export async function checkFolder(project: Project, folder: UseFolder): Promise<Checked[]> {
  const parts: Checked[] = [];
  const present = actionsIn(project, folder.path);
  for (const action of ACTIONS) {
    const mayInherit = !present.includes(action) && !folder.owner;
    if (mayInherit && (await findLibraries(project)).get(folder.id)?.files.has(action)) continue;
    parts.push(await checkFile(project, folder, action));
  }
  return parts;
}

export async function checkFile(project: Project, folder: UseFolder, action: Action): Promise<Checked> {
  const path = useFile(folder.path, action);
  const finding = (rule: string, line: number, message: string, fix: string): Finding => {
    const severity = useRules[rule]?.severity ?? (rule === "placeholder" ? "warning" : "error");
    return { rule, severity, path, line, message, fix };
  };
  if (!project.isFile(path)) {
    const fix = folder.owner ? "Start it with aide_use, operation scaffold." : "Write it beside the others.";
    return { files: [], findings: [finding("use-missing-file", 1, `${folder.id} has no ${nameOf(path)}.`, fix)] };
  }
  const markdown = attempt(() => scanMarkdown(project.readText(path, USE_LIMIT)));
  if (markdown instanceof Failure) {
    const line = Number(markdown.details?.line ?? 1);
    return { files: [], findings: [finding("parse-error", line, markdown.message, markdown.hint)] };
  }

  const findings: Finding[] = [];
  const loc = markdown.lines.length - (markdown.lines.at(-1) === "" ? 1 : 0);
  if (loc > LONG) {
    const [rule, limit] = loc > TOO_LONG ? ["use-too-long", TOO_LONG] : ["use-long", LONG];
    const fix = `Cut it to ${LONG} lines: keep the steps, and link to the reference for the rest.`;
    findings.push(finding(rule, limit + 1, `It has ${loc} lines, over the ${limit} allowed.`, fix));
  }
  const missing_sections = missingSections(markdown, action);
  for (const name of missing_sections) {
    findings.push(finding("use-missing-section", 1, `It has no ${name} section.`, `Add the heading "## ${name}".`));
  }
  const todos = markdown.items.filter(({ line }) =>
    /^[\s>]*\S+\s+(?:\[.\]\s+)?[*_]*TODO[*_]*:/.test(markdown.visible[line - 1] ?? ""),
  );
  if (todos[0]) {
    const message = `A TODO is left in ${count(todos.length, "place")}, first on this line.`;
    findings.push(finding("placeholder", todos[0].line, message, "Replace each with real content, or remove it."));
  }
  // An update names the old API on purpose.
  const stale = action === "update" ? undefined : await staleSymbols(project, folder, markdown);
  for (const { name, line } of stale ?? []) {
    const message = `${excerpt(name, 100)} is not exported by the library's source here.`;
    findings.push(finding("use-stale-symbol", line, message, "Use the name that it has now, or remove the example."));
  }
  return { files: [{ path, loc, missing_sections, symbols: stale ? "checked" : "unchecked" }], findings };
}

function missingSections({ headings }: Markdown, action: Action): string[] {
  const titles = headings.filter(({ level }) => level === 2).map(({ title }) => title.replaceAll("_", " "));
  return Object.entries(SECTIONS[action]).flatMap(([name, stem]) =>
    titles.some((title) => stem.test(title)) ? [] : name,
  );
}

async function knownFolder(project: Project, path: string): Promise<UseFolder> {
  const folders = [...(await findLibraries(project)).values()].flatMap((library) => library.folders);
  return folders.find((folder) => folder.path === path) ?? folderAt(project, path);
}
