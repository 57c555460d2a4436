import type { Handover } from "../../schemas/work.js";
import type { BindingFeature } from "../anchor/promises/governing-features.js";
import { inheritedBy } from "../anchor/promises/inherited.js";
import { assessSpec } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { fixedPart } from "../disk/walk/globs.js";
import { attempt } from "../text/failure.js";
import { joinPath, withSlashes } from "../text/paths.js";
import { findNote } from "../tree/brain.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { frozenBy, type ToldBoundary } from "../tree/guardrails.js";
import { unbuiltPrerequisites } from "../tree/prerequisites.js";
import { type Stage, stageOf } from "../tree/stage.js";
import type { TreeFile } from "../tree/tree-file.js";
import { type Approval, approvalGate, approvalOf } from "./approval.js";
import { type ModuleAtWork, nextModule } from "./change.js";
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
import { sessionOf } from "./session.js";

/** A longer section or note is named, not given. */
const PART_BYTES = 3000;
const NOTES_BYTES = 6000;

/** A section's text, or the arguments with which `aide_read` gives it. */
export type Part = string | { path: string; section: string };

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
  /** `path` is what `aide_read` takes, and null for a note that does not exist. A short note comes with its `text`. */
  read: { name: string; path: string | null; text?: string }[];
  /** Those that the item proves or traces to carry their `proof`, and any `tests` that are bound. */
  outcomes: { spec: string; id: string; text: string; proof?: string; tests?: string[] }[];
  features?: BindingFeature[];
  prerequisites: { path?: string; step?: string; reason: string }[];
  boundaries?: ToldBoundary[];
  strategy?: Part;
  goodExamples?: Part;
  badExamples?: Part;
  /** The plan's Prerequisites. */
  contracts?: Part;
  decisions?: Part;
  handover?: Handover;
  otherHandovers?: Handover[];
  directives?: string[];
  nextModule?: ModuleAtWork;
  warnings: string[];
}

/** All that a fresh agent needs for the next item, or for the one named. */
export async function assignment(project: Project, work: Work, named?: string): Promise<Assignment> {
  requireReadable(project, work.plan, work.todo);
  const [stage, { approval }] = [stageOf(project, work.module), approvalOf(project, work)];
  const { handover, otherHandovers, requests, warnings: unread } = sessionOf(project, work.module);
  const items = itemsOf(project, work);
  const found = named === undefined ? nextItem(items) : findItem(items, named);
  // A sub-step is never handed out alone: its siblings are coupled to it.
  const item = found?.step ? items.find(({ step }) => step === found.step) : found;
  if (!item) {
    const warnings = [...faultWarnings(work), `Nothing is open in ${work.module}. Its stage is ${stage}.`];
    const nothing = { step: null, read: [], outcomes: [], prerequisites: [] };
    return { stage, approval, ...nothing, nextModule: await nextModule(project, work), warnings };
  }

  const gate = item.kind === "todo" ? [] : approvalGate(project, work);
  const places = (item.step?.files ?? []).flatMap((file) => placeOf(project, file));
  // A step that reaches into another module is bound by that module's outcomes too.
  const inherited = await inheritedBy(project, [work.module, ...places]);
  const traces = work.todo?.todo?.find((each) => each === item.boxes[0])?.traces ?? [];
  const ids = [...new Set(item.step?.proves ?? traces.filter((trace) => !trace.elsewhere).map((trace) => trace.id))];
  const promises = work.spec && ids.length > 0 ? (await assessSpec(project, work.spec)).promises : [];
  const read = await readingList(project, item);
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
    outcomes: inherited.outcomes.map((outcome) => {
      const isNamed = outcome.spec === work.spec?.path && ids.includes(outcome.id);
      const { proof, tests = [] } = (isNamed && promises.find(({ id }) => id === outcome.id)) || {};
      return { ...outcome, proof, tests: tests.length > 0 ? tests : undefined };
    }),
    features: inherited.features,
    prerequisites: [
      ...awaitedSteps(items, item).map(({ id }) => ({ step: id, reason: "it is still open" })),
      ...(item.file === work.plan ? unbuiltPrerequisites(project, item.file) : []).map(({ path, reason }) => ({
        path,
        reason,
      })),
    ],
    boundaries: inherited.boundaries,
    strategy: partOf(project, work.spec, /^strategy\b/),
    goodExamples: partOf(project, work.spec, /^good examples?\b/),
    badExamples: partOf(project, work.spec, /^bad examples?\b/),
    contracts: partOf(project, work.plan, /^prerequisites?\b/),
    decisions: partOf(project, work.plan, /^decisions\b/),
    handover: handover ?? undefined,
    otherHandovers,
    directives: directives.length > 0 ? directives : undefined,
    warnings: [
      ...gate,
      ...faultWarnings(work),
      ...unread,
      ...frozenWarnings(project, places.length > 0 ? places : [work.module]),
    ],
  };
}

/** The path that a `Files:` entry names, or for a glob the folder that it starts in. */
function placeOf(project: Project, file: string): string[] {
  const path = attempt(() => project.path(fixedPart(joinPath(withSlashes(file)).replace(/^\//, "") || ".")));
  return typeof path === "string" ? [path] : [];
}

function frozenWarnings(project: Project, paths: string[]): string[] {
  return [...new Set(paths)].flatMap((path) => {
    const spec = frozenBy(project, path);
    return spec ? [`${path} is frozen by ${spec}. Ask the person before changing it.`] : [];
  });
}

async function readingList(project: Project, { step }: Item): Promise<Assignment["read"]> {
  const list: Assignment["read"] = [];
  let room = NOTES_BYTES;
  for (const name of step?.read ?? []) {
    const file = attempt(() => project.path(name));
    if (typeof file === "string" && project.isFile(file) && !/\.md$/i.test(file)) {
      list.push({ name, path: file });
      continue;
    }
    const note =
      typeof file === "string" && project.isFile(file)
        ? { path: file, store: project, file }
        : await findNote(project, name.replace(/^brain:|#.*/g, ""));
    const text = note && attempt(() => note.store.readText(note.file, SPEC_LIMIT).trim());
    const fits = typeof text === "string" && Buffer.byteLength(text) <= Math.min(PART_BYTES, room);
    if (fits) room -= Buffer.byteLength(text);
    list.push({ name, path: note?.path ?? null, text: fits ? text : undefined });
  }
  return list;
}

function partOf(project: Project, file: TreeFile | undefined, title: RegExp): Part | undefined {
  const found = file && !file.unread && sectionOf(readBody(project, file.path), title);
  if (!found) return undefined;
  return Buffer.byteLength(found.content) <= PART_BYTES
    ? found.content
    : { path: file.path, section: found.heading.title };
}
