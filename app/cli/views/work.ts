import { count } from "../../../src/text/phrases.js";
import { describeBoundary } from "../../../src/tree/guardrails.js";
import type { Approved } from "../../../src/work/approval.js";
import type { Archived } from "../../../src/work/archive.js";
import type { Audit } from "../../../src/work/audit.js";
import type { ModuleAtWork } from "../../../src/work/change.js";
import type { ItemSummary } from "../../../src/work/items.js";
import type { Marked } from "../../../src/work/mark.js";
import type { Assignment, Part } from "../../../src/work/next.js";
import type { OpenRequest, Session } from "../../../src/work/session.js";
import type { Ticked } from "../../../src/work/tick.js";
import type { FirstCall } from "../../../tools/work.js";
import { paint } from "../terminal.js";
import type { View } from "./index.js";

type Lines = string[];

const views: Record<string, (data: never) => Lines> = {
  resume,
  next,
  audit,
  archive,
  approve: ({ file, steps, base }: Approved) => [
    `Approved ${file}: ${count(steps, "step")}${base ? `, from commit ${base.slice(0, 12)}` : ""}.`,
  ],
  tick: ({ file, item, ticked, progress, stage, step, nextModule }: Ticked) => [
    `${ticked.length > 0 ? `Ticked ${item}` : "No change"} in ${file}: ${progress?.done} of ${progress?.total} boxes done.`,
    step ? `Next: ${itemLine(step)}` : `Nothing is open. Stage: ${stage}.`,
    ...onward(nextModule),
  ],
  mark: ({ file, key, from, value }: Marked) => [`${file}: ${key} ${from ?? "(none)"} → ${paint.bold(value)}`],
  note: ({ file, dropped }: { file?: string; dropped?: boolean }) => [
    file ? `Kept the handover in ${file}.` : dropped ? "Dropped the handover." : "There was no handover.",
  ],
  request: ({ file, filed, closed }: { file: string; filed?: OpenRequest; closed?: OpenRequest }) => [
    filed ? `Filed ${filed.kind} ${filed.id} in ${file}.` : `Closed ${closed?.kind} ${closed?.id}: ${closed?.text}`,
  ],
  summary: ({ markdown }: { markdown: string }) => [markdown.trimEnd()],
};

export const work: View<{ warnings?: string[] }> = (data, input) => {
  const operation = String(input.operation ?? "resume");
  const lines = views[operation]?.(data as never) ?? [];
  // A summary is piped into a pull request, where a warning has no place.
  const warnings = operation === "summary" ? [] : (data.warnings ?? []);
  return [...lines, ...warnings.map((text, at) => `${at === 0 ? "\n" : ""}${paint.yellow("warning")} ${text}`)].join(
    "\n",
  );
};

function resume(data: FirstCall & { path: string }): Lines {
  const {
    path,
    stage,
    approval,
    plan,
    todo,
    open,
    openCount,
    step,
    requests,
    idle,
    owed = [],
    change = [],
    modules = [],
  } = data;
  const colour = approval === "approved" ? paint.green : paint.yellow;
  const more = openCount > open.length ? [paint.dim(`  and ${openCount - open.length} more`)] : [];
  return [
    `${paint.bold(path)}  stage ${paint.bold(stage)}${plan ? `, approval ${colour(approval)}` : ""}${idle ? ", idle: no work is under way or owed" : ""}`,
    ...[plan, todo].flatMap((file) => (file ? [`  ${file.file}  ${file.done} of ${file.total} boxes`] : [])),
    ...section("Open", [...open.map((each) => `${each.item === step?.item ? "→" : " "} ${itemLine(each)}`), ...more]),
    ...section("Owed", owed),
    ...[data.handover, ...(data.otherHandovers ?? [])].flatMap(handoverLines),
    ...section(
      "Requests",
      requests.map(({ id, kind, module, text }) => `${paint.dim(id)} ${kind} (${module}): ${text}`),
    ),
    ...section("The change, in the order of work", change.map(moduleLine)),
    ...section("Modules at work", modules.map(moduleLine)),
  ];
}

function moduleLine({ stage, path }: ModuleAtWork): string {
  return `${stage.padEnd(10)} ${path}`;
}

function onward(module: ModuleAtWork | undefined): Lines {
  return module ? [`The change goes on in ${paint.bold(module.path)}, at stage ${module.stage}.`] : [];
}

function partLines(title: string, part: Part | undefined): Lines {
  return section(title, typeof part === "object" ? [`See ${part.path}.`] : part ? [part] : []);
}

function next(assignment: Assignment): Lines {
  const { step, read, features = [], prerequisites, boundaries = [], directives = [] } = assignment;
  if (!step) return onward(assignment.nextModule);
  const outcomes: Assignment["outcomes"] = [
    ...assignment.outcomes,
    ...features.map(({ pack, id, text }) => ({ spec: `artifact ${pack}`, id, text })),
  ];
  const bound = outcomes.flatMap(({ spec, id, text, proof }, at) => [
    ...(outcomes[at - 1]?.spec === spec ? [] : [paint.dim(spec)]),
    `  ${id}${proof ? ` ${paint.bold(`[${proof}]`)}` : ""} ${text}`,
  ]);
  return [
    paint.dim(`${step.file}:${step.line}, item ${step.item}`),
    step.text,
    ...section(
      "Read first",
      read.map(({ name, path }) => path ?? `${name} ${paint.yellow("(not found)")}`),
    ),
    ...section(
      "Unmet prerequisites",
      prerequisites.map((each) => `${each.path ?? `step ${each.step}`}: ${each.reason}`),
    ),
    ...section("Outcomes", bound),
    ...section("Boundaries", boundaries.map(describeBoundary)),
    ...partLines("Strategy", assignment.strategy),
    ...partLines("Good examples", assignment.goodExamples),
    ...partLines("Bad examples", assignment.badExamples),
    ...partLines("From other modules", assignment.contracts),
    ...partLines("Decisions", assignment.decisions),
    ...section("Directives", directives),
    ...[assignment.handover ?? null, ...(assignment.otherHandovers ?? [])].flatMap(handoverLines),
  ];
}

function audit({ modules, base, changed, undeclared, untouched, frozen }: Audit & { modules: string[] }): Lines {
  const verdict = undeclared.length > 0 ? paint.red(`${undeclared.length} undeclared`) : paint.green("none undeclared");
  return [
    `${count(changed, "path")} changed since ${base}, ${verdict}.`,
    ...section("Against the plans of", modules.length > 1 ? modules : []),
    ...section("Undeclared", undeclared),
    ...section(
      "Frozen",
      frozen.map(({ path, change, spec }) => `${path} ${change} ${paint.dim(`(${spec})`)}`),
    ),
    ...section("Declared and untouched", untouched),
  ];
}

function archive({ archive: folder, archived, retro, abandoned, remaining = [] }: Archived): Lines {
  return [
    `${abandoned ? "Abandoned, and archived" : "Archived"} in ${folder}:`,
    ...archived.map(({ from }) => `  ${from}`),
    ...(retro ? [`Filed the retro as ${retro}.`] : []),
    ...section("Left of this change", remaining.map(moduleLine)),
  ];
}

function handoverLines(handover: Session["handover"]): Lines {
  if (!handover) return [];
  const { date, text, state, decisions, next: then } = handover;
  const parts = [text, state && `State: ${state}`, decisions && `Decisions: ${decisions}`, then && `Next: ${then}`];
  return section(
    date ? `Handover, ${date}` : "Handover",
    parts.flatMap((part) => part || []),
  );
}

function itemLine({ item, title }: ItemSummary): string {
  return `${paint.bold(item)}  ${title}`;
}

function section(title: string, lines: Lines): Lines {
  return lines.length > 0 ? ["", paint.bold(title), ...lines.map((line) => line.replace(/^(?=.)/gm, "  "))] : [];
}
