import type { Handover } from "../../schemas/work.js";
import { attempt } from "../project/errors.js";
import { isGlob } from "../project/globs.js";
import { joinPath, withSlashes } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { findNote } from "../tree/brain.js";
import { type Boundary, boundariesOf, frozenBy } from "../tree/guardrails.js";
import { specsBinding } from "../tree/modules.js";
import { unbuiltPrerequisites } from "../tree/prerequisites.js";
import type { Stage } from "../tree/stage.js";
import type { TreeFile } from "../tree/tree-file.js";
import { type Approval, approvalGate } from "./approval.js";
import {
  awaitedSteps,
  findItem,
  type Item,
  type ItemSummary,
  itemsOf,
  nextItem,
  subStepsOf,
  summarize,
} from "./items.js";
import { faultWarnings, readBody, requireReadable, sectionOf, textOf, type Work } from "./module-work.js";
import { standingOf } from "./proofs.js";
import { resume } from "./resume.js";

const DECISIONS_BYTES = 3000;

export interface Assignment {
  stage: Stage;
  approval: Approval["approval"];
  /** Null when nothing is open. */
  step:
    | (ItemSummary & {
        file: string;
        text: string;
        openBoxes?: string[];
        files?: string[];
        proves?: string[];
        traces?: string[];
      })
    | null;
  /** `path` is what `aide_read` takes, and null for a note that does not exist. */
  read: { name: string; path: string | null }[];
  /** Those that the item proves or traces to carry their `proof`. */
  outcomes: { spec: string; id: string; text: string; proof?: string }[];
  prerequisites: { path?: string; step?: string; reason: string }[];
  boundaries?: (Omit<Boundary, "spec"> & { spec: string })[];
  /** The plan's Decisions, or where to read them when they are long. */
  decisions?: string | { path: string; section: string };
  handover?: Handover;
  directives?: string[];
  warnings: string[];
}

/** All that a fresh agent needs for the next item, or for the one named. */
export async function assignment(project: Project, work: Work, named?: string): Promise<Assignment> {
  requireReadable(project, work.plan, work.todo);
  const { stage, approval, handover, requests } = resume(project, work);
  const items = itemsOf(project, work);
  const found = named === undefined ? nextItem(items) : findItem(items, named);
  // A sub-step is never handed out alone: its siblings are coupled to it.
  const item = found?.step ? items.find(({ step }) => step === found.step) : found;
  if (!item) {
    const warnings = [...faultWarnings(work), `Nothing is open in ${work.module}. Its stage is ${stage}.`];
    return { stage, approval, step: null, read: [], outcomes: [], prerequisites: [], warnings };
  }

  const gate = item.kind === "todo" ? [] : approvalGate(project, work);
  const places = (item.step?.files ?? []).flatMap((file) => placeOf(project, file));
  const specs = specsOver(project, [work.module, ...places]);
  const traces = work.todo?.todo?.find((each) => each === item.boxes[0])?.traces ?? [];
  const ids = [...new Set(item.step?.proves ?? traces.filter((trace) => !trace.elsewhere).map((trace) => trace.id))];
  const proofs = new Map((await standingOf(project, work, ids)).map(({ id, proof }) => [id, proof]));
  const read = await readingList(project, item);
  const boundaries = specs.flatMap(boundariesOf).map((boundary) => ({ ...boundary, spec: boundary.spec.path }));
  const directives = requests.filter(({ kind }) => kind === "directive").map(({ text }) => text);
  const openBoxes = subStepsOf(item).flatMap((box) => (box.done ? [] : [box.id]));

  return {
    stage,
    approval,
    step: {
      ...summarize(item),
      file: item.file.path,
      text: textOf(readBody(project, item.file.path), item.line, item.endLine),
      ...(item.step ? { openBoxes, files: item.step.files, proves: ids } : { traces: ids }),
    },
    read,
    outcomes: specs.flatMap(({ path, outcomes }) =>
      outcomes.map(({ id, text }) => ({
        spec: path,
        id,
        text,
        proof: path === work.spec?.path ? proofs.get(id) : undefined,
      })),
    ),
    prerequisites: [
      ...awaitedSteps(items, item).map(({ id }) => ({ step: id, reason: "it is still open" })),
      ...(item.file === work.plan ? unbuiltPrerequisites(project, item.file) : []).map(({ path, reason }) => ({
        path,
        reason,
      })),
    ],
    boundaries: boundaries.length > 0 ? boundaries : undefined,
    decisions: work.plan && decisionsOf(project, work.plan),
    handover: handover ?? undefined,
    directives: directives.length > 0 ? directives : undefined,
    warnings: [...gate, ...faultWarnings(work), ...frozenWarnings(project, places.length > 0 ? places : [work.module])],
  };
}

/** The path that a `Files:` entry names, or for a glob the folder that it starts in. */
function placeOf(project: Project, file: string): string[] {
  const parts = joinPath(withSlashes(file)).split("/").filter(Boolean);
  const firstGlob = parts.findIndex(isGlob);
  const path = attempt(() => project.path(parts.slice(0, firstGlob < 0 ? undefined : firstGlob).join("/") || "."));
  return typeof path === "string" ? [path] : [];
}

/** A step that reaches into another module is bound by that module's outcomes too. */
function specsOver(project: Project, paths: string[]): TreeFile[] {
  return [...new Map(paths.flatMap((path) => specsBinding(project, path)).map((spec) => [spec.path, spec])).values()];
}

function frozenWarnings(project: Project, paths: string[]): string[] {
  return [...new Set(paths)].flatMap((path) => {
    const spec = frozenBy(project, path);
    return spec ? [`${path} is frozen by ${spec}. Ask the person before changing it.`] : [];
  });
}

async function readingList(project: Project, { step }: Item): Promise<Assignment["read"]> {
  const list: Assignment["read"] = [];
  for (const name of step?.read ?? []) {
    const file = attempt(() => project.path(name));
    const isFile = typeof file === "string" && project.isFile(file);
    const path = isFile ? file : (await findNote(project, name.replace(/^brain:|#.*/g, "")))?.path;
    list.push({ name, path: path ?? null });
  }
  return list;
}

function decisionsOf(project: Project, { path }: TreeFile): Assignment["decisions"] {
  const found = sectionOf(readBody(project, path), /^decisions\b/);
  if (!found) return undefined;
  return Buffer.byteLength(found.content) <= DECISIONS_BYTES ? found.content : { path, section: found.heading.title };
}
