import { count } from "../../../src/project/text.js";
import type { approve } from "../../../src/work/approval.js";
import type { Archived } from "../../../src/work/archive.js";
import type { Audit } from "../../../src/work/audit.js";
import type { ItemSummary } from "../../../src/work/items.js";
import type { Marked } from "../../../src/work/mark.js";
import type { Assignment } from "../../../src/work/next.js";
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
  approve: ({ file, steps }: Awaited<ReturnType<typeof approve>>) => [`Approved ${file}: ${count(steps, "step")}.`],
  tick: ({ file, item, ticked, progress, stage, step }: Ticked) => [
    `${ticked.length > 0 ? `Ticked ${item}` : "No change"} in ${file}: ${progress?.done} of ${progress?.total} boxes done.`,
    step ? `Next: ${itemLine(step)}` : `Nothing is open. Stage: ${stage}.`,
  ],
  mark: ({ file, key, from, value }: Marked) => [`${file}: ${key} ${from ?? "(none)"} → ${paint.bold(value)}`],
  note: ({ file }: { file: string }) => [`Kept the handover in ${file}.`],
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
  const { path, stage, approval, plan, todo, open, openCount, step, requests, modules = [] } = data;
  const colour = approval === "approved" ? paint.green : paint.yellow;
  const more = openCount > open.length ? [paint.dim(`  and ${openCount - open.length} more`)] : [];
  return [
    `${paint.bold(path)}  stage ${paint.bold(stage)}${plan ? `, approval ${colour(approval)}` : ""}`,
    ...[plan, todo].flatMap((file) => (file ? [`  ${file.file}  ${file.done} of ${file.total} boxes`] : [])),
    ...section("Open", [...open.map((each) => `${each.item === step?.item ? "→" : " "} ${itemLine(each)}`), ...more]),
    ...handoverLines(data.handover),
    ...section(
      "Requests",
      requests.map(({ id, kind, module, text }) => `${paint.dim(id)} ${kind} (${module}): ${text}`),
    ),
    ...section(
      "Modules at work",
      modules.map((module) => `${module.stage.padEnd(10)} ${module.path}`),
    ),
  ];
}

function next({
  step,
  read,
  outcomes,
  prerequisites,
  boundaries = [],
  decisions,
  handover,
  directives = [],
}: Assignment): Lines {
  if (!step) return [];
  const bound = outcomes.flatMap(({ spec, id, text, proof }, at) => [
    ...(outcomes[at - 1]?.spec === spec ? [] : [paint.dim(spec)]),
    `  ${id}${proof ? ` ${paint.bold(`[${proof}]`)}` : ""} ${text}`,
  ]);
  const rules = boundaries.flatMap(({ spec, deny, allow }) => [
    ...(deny.length > 0 ? [`Never import ${deny.join(", ")} ${paint.dim(`(${spec})`)}`] : []),
    ...(allow ? [`Import only ${allow.join(", ") || "its own files"} ${paint.dim(`(${spec})`)}`] : []),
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
    ...section("Boundaries", rules),
    ...section("Decisions", typeof decisions === "object" ? [`See ${decisions.path}.`] : decisions ? [decisions] : []),
    ...section("Directives", directives),
    ...handoverLines(handover ?? null),
  ];
}

function audit({ base, changed, undeclared, untouched, frozen }: Audit): Lines {
  const verdict = undeclared.length > 0 ? paint.red(`${undeclared.length} undeclared`) : paint.green("none undeclared");
  return [
    `${count(changed, "path")} changed since ${base}, ${verdict}.`,
    ...section("Undeclared", undeclared),
    ...section(
      "Frozen",
      frozen.map(({ path, change, spec }) => `${path} ${change} ${paint.dim(`(${spec})`)}`),
    ),
    ...section("Declared and untouched", untouched),
  ];
}

function archive({ archive: folder, archived, retro, abandoned }: Archived): Lines {
  return [
    `${abandoned ? "Abandoned, and archived" : "Archived"} in ${folder}:`,
    ...archived.map(({ from }) => `  ${from}`),
    ...(retro ? [`Filed the retro as ${retro}.`] : []),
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
