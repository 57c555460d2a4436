import { promiseDiff } from "../anchor/diff/diff.js";
import { changeBlocks } from "../anchor/diff/markdown.js";
import { type NewSeal, newSeals } from "../anchor/diff/seals.js";
import { assessSpec } from "../anchor/proof/assess.js";
import { describeFault } from "../anchor/proof/strength/faults.js";
import { describeSurvivor } from "../anchor/proof/strength/strength.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { code, prose } from "../text/markdown-text.js";
import { count } from "../text/phrases.js";
import type { Change } from "../tree/drift.js";
import { isReviewed } from "../tree/stage.js";
import type { TreeFile } from "../tree/tree-file.js";
import { approvalOf } from "./approval.js";
import { type Audit, audit } from "./audit.js";
import { type Item, itemsOf } from "./items.js";
import { faultWarnings, missingFile, requireReadable, type Work } from "./module-work.js";
import type { Assessment } from "./proofs.js";

/** A todo item opens with its place in bold. */
const BOLD_PLACE = /^\*\*([^*]+)\*\*/;
/** A longer list is counted, since hosts limit a pull request's length. */
const LISTED = 50;

type Section = [title: string, blocks: string[] | undefined];

/** The body of a pull request, for all the modules of one change. The same files and proofs give the same text. */
export async function summary(
  project: Project,
  works: readonly Work[],
  base?: string,
): Promise<{ markdown: string; warnings: string[] }> {
  for (const { module, spec, plan, todo } of works) {
    if (!spec && !plan) throw missingFile(module, "spec or plan to summarise");
    requireReadable(project, plan, todo);
  }
  const scope = await audit(project, works, base).catch((error: unknown) => {
    if (error instanceof Failure && error.code === "no_git") return error;
    throw error;
  });
  const diff = scope instanceof Failure ? undefined : await promiseDiff(project, scope.base);

  const blocks = printed("##", [["Weakened promises", diff?.weakening ? changeBlocks(diff.changes) : undefined]]);
  for (const work of works) {
    // Modules with no spec of their own can share the one above them.
    const isToldOf = works.find(({ spec }) => spec?.path === work.spec?.path) !== work;
    const sections = [
      ...workSections(project, work),
      ...(isToldOf ? [] : await specSections(project, work, diff?.base)),
    ];
    blocks.push(
      ...(works.length > 1 ? [`## ${code(work.module)}`, ...printed("###", sections)] : printed("##", sections)),
    );
  }
  blocks.push(
    ...printed("##", [["Scope", scope instanceof Failure ? [`Not audited. ${scope.message}`] : scopeOf(scope)]]),
  );
  const warnings = [...works.flatMap(faultWarnings), ...(scope instanceof Failure ? [scope.message] : scope.warnings)];
  return { markdown: `${blocks.join("\n\n")}\n`, warnings };
}

function printed(marker: string, sections: Section[]): string[] {
  return sections.flatMap(([title, body]) => (body?.length ? [`${marker} ${title}`, ...body.filter(Boolean)] : []));
}

function workSections(project: Project, work: Work): Section[] {
  const { spec, plan, todo } = work;
  const items = itemsOf(project, work);
  const steps = items.filter((item) => item.kind !== "todo");
  const faults = items.filter((item) => item.kind === "todo");
  const { approval, reason } = approvalOf(project, work);
  const approved = plan?.format === "aide" ? ` Approval: ${approval}${reason ? `, as ${prose(reason)}` : ""}.` : "";
  const review = faults.length > 0 ? [`${tally(faults)} fixed.`, checklist(faults)] : ["No fault was found."];
  return [
    ["Intent", [intentOf(plan), spec && `${code(spec.path)}: ${intentOf(spec)}`].flatMap((text) => text || [])],
    ["Steps", plan && [`${tally(steps)} done.${approved}`, checklist(steps)]],
    ["Review", isReviewed(todo) ? review : undefined],
  ];
}

async function specSections(project: Project, { spec }: Work, base: string | undefined): Promise<Section[]> {
  if (!spec) return [["Outcomes", ["No spec governs this work."]]];
  const assessment = await assessSpec(project, spec);
  const [seal] = base === undefined ? [] : await newSeals(project, base, spec.path);
  return [
    ["Outcomes", outcomes(assessment)],
    ["Drift", drift(assessment, seal)],
  ];
}

function intentOf(file: TreeFile | undefined): string {
  const intent = file?.frontmatter.fields.intent;
  return prose(typeof intent === "string" ? intent : file?.type === "intent" ? file.summary : "");
}

function tally(items: Item[]): string {
  return `${items.filter((item) => item.done).length} of ${items.length}`;
}

function checklist(items: Item[]): string {
  const line = ({ done, step, title }: Item): string =>
    `- [${done ? "x" : " "}] ${step ? `${step.number}. ` : ""}${prose(title.replace(BOLD_PLACE, "$1"))}`;
  return items.map(line).join("\n");
}

function outcomes({ promises }: Assessment): string[] {
  if (promises.length === 0) return ["The spec has no outcomes."];
  const rows = promises.map(({ id, text, proof, tests, accepted, strength }) => {
    const state = proof === "proven" ? proof : `**${proof}**${accepted ? `, accepted: ${prose(accepted)}` : ""}`;
    const cells = [
      code(id),
      prose(text),
      state,
      strength === "weak" ? "**weak**" : strength,
      tests.map(code).join("<br>"),
    ];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  });
  const proven = promises.filter(({ proof }) => proof === "proven").length;
  return [
    `${proven} of ${promises.length} proven by tests on the code as it is now.`,
    ["| Id | Outcome | Proof | Strength | Tests |", "|---|---|---|---|---|", ...rows].join("\n"),
    bullets(
      promises.flatMap(({ id, faults = [] }) =>
        faults.map(
          (fault) =>
            `Fault for ${code(id)}${fault.lost ? ", **lost**," : ""} in ${code(fault.file)}: ${prose(describeFault(fault))}.`,
        ),
      ),
    ),
    bullets(
      promises.flatMap(({ id, survived = [] }) =>
        survived.map(
          (each) => `The tests of ${code(id)} pass with this fault in place: ${prose(describeSurvivor(each))}.`,
        ),
      ),
    ),
  ];
}

function drift({ drift: { state, changes } }: Assessment, seal: NewSeal | undefined): string[] {
  const line = ({ kind, change, name, path }: Change): string =>
    `${kind} ${code(name)} ${change}${path && path !== name ? ` in ${code(path)}` : ""}`;
  const sealed = seal && [
    `The seal is part of this change${seal.note ? ` (${prose(seal.note)})` : ""}. Since the base:`,
    bullets(seal.changes.map(line)),
  ];
  return [
    `${code(state)}${state === "unsealed" ? ": no review of this spec is on record." : ""}`,
    bullets(changes.map(line)),
    ...(sealed ?? []),
  ];
}

function scopeOf({ base, changed, undeclared, untouched, frozen }: Audit): string[] {
  const verdict = undeclared.length > 0 ? `${undeclared.length} outside` : "none outside";
  return [
    `${count(changed, "path")} changed since ${code(base)}, ${verdict} the declared scope.`,
    bullets([
      ...frozen.map(({ path, spec }) => `Frozen by ${code(spec)}: ${code(path)}`),
      ...undeclared.map((path) => `Undeclared: ${code(path)}`),
      ...untouched.map((path) => `Declared and untouched: ${code(path)}`),
    ]),
  ];
}

function bullets(lines: string[]): string {
  const more = lines.length > LISTED ? [`and ${lines.length - LISTED} more`] : [];
  return [...lines.slice(0, LISTED), ...more].map((line) => `- ${line}`).join("\n");
}
