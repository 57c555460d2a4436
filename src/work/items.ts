import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { type Box, isCounted } from "../text/markdown.js";
import { excerpt } from "../text/phrases.js";
import type { Step } from "../tree/plan.js";
import type { TreeFile } from "../tree/tree-file.js";
import { readBody, type Work } from "./module-work.js";

/** Something that can be ticked. */
export interface Item {
  /** What `tick` takes: `2`, `2a`, `todo:1`, or `line:40` for a plan's box that is in no step. */
  id: string;
  kind: "step" | "sub-step" | "todo" | "box";
  file: TreeFile;
  title: string;
  line: number;
  endLine: number;
  done: boolean;
  boxes: Box[];
  /** The step that it is, or is part of. */
  step?: Step;
}

export interface ItemSummary {
  item: string;
  kind: Item["kind"];
  title: string;
  line: number;
}

/** The module's items in the order of work: the todo first, then the steps, then the plan's stray boxes. */
export function itemsOf(project: Project, { plan, todo }: Work): Item[] {
  const faults = todo?.todo?.map((box) => boxItem(`todo:${box.number}`, "todo", todo, box)) ?? [];
  if (!plan?.plan) return faults;
  const steps = plan.plan.steps.map((step): Item => {
    const { number, title, line, endLine, done, boxes } = step;
    return { id: number, kind: "step", file: plan, title, line, endLine, done, boxes, step };
  });
  const inSteps = new Set(steps.flatMap((step) => step.boxes.map((box) => box.line)));
  const counted = steps.reduce((sum, step) => sum + step.boxes.filter(isCounted).length, 0);
  const struck = steps.filter((step) => step.done && step.boxes.length === 0).length;
  const hasStrays = (plan.progress?.total ?? 0) > counted + struck;
  const strays = hasStrays ? readBody(project, plan.path).boxes.filter((box) => !inSteps.has(box.line)) : [];
  return [...faults, ...steps, ...strays.map((box) => boxItem(`line:${box.line}`, "box", plan, box))];
}

/** A step's boxes. Where the plan gives no letters they are lettered in order, so that each can still be named. */
export function subStepsOf({ step, file }: Item): Item[] {
  if (!step) return [];
  const labelled = step.boxes.some((box) => box.label && box.label !== step.number);
  return step.boxes.map((box, at) => {
    const byPlace = labelled || at >= 26 ? `line:${box.line}` : step.number + String.fromCharCode(97 + at);
    const id = box.label && box.label !== step.number ? box.label : byPlace;
    return { ...boxItem(id, "sub-step", file, box), step };
  });
}

function boxItem(id: string, kind: Item["kind"], file: TreeFile, box: Box): Item {
  return { id, kind, file, title: box.text, line: box.line, endLine: box.endLine, done: box.done, boxes: [box] };
}

export function isOwed({ done, boxes }: Item): boolean {
  return !done && !boxes[0]?.optional;
}

/** The first open item that waits for no other step; failing that, the first open one. */
export function nextItem(items: Item[]): Item | undefined {
  const open = items.filter(isOwed);
  const openSteps = new Set(open.map((item) => item.step?.number));
  return open.find((item) => !item.step?.after.some((number) => openSteps.has(number))) ?? open[0];
}

/** The open steps that an item's own step says must come first. */
export function awaitedSteps(items: Item[], { step }: Item): Item[] {
  const after = new Set(step?.after);
  return items.filter((other) => other.step && other.step !== step && !other.done && after.has(other.id));
}

/** The item that a caller means: by its id, by a todo item's bare number, or by words that only one open item has. */
export function findItem(items: Item[], given: string): Item {
  const all = [...items, ...items.flatMap(subStepsOf)];
  const wanted = given.trim().toLowerCase();
  const [, prefix, rest = wanted] = /^(todo|step|plan)[\s:#-]*(\S+)$/.exec(wanted) ?? [];
  const name = rest.replace(/[.)]$/, "");
  const ids = prefix ? [prefix === "todo" ? `todo:${name}` : name] : [name, `todo:${name}`];
  const named = all.filter((item) => ids.includes(item.id.toLowerCase()));
  // A short name that matches no id is a wrong id, and must not tick whichever box happens to hold those letters.
  const byWords = wanted.length >= 4 && !/^(\w+:)?t?[\d.]+[a-z]{0,2}$/.test(name);
  const worded = (list: Item[]): Item[] => list.filter((item) => byWords && item.title.toLowerCase().includes(wanted));
  const matches = [named, worded(items), worded(all)].find((list) => list.length > 0) ?? [];
  const open = matches.filter((item) => !item.done);
  // A plan that gives one number twice is worked through in order.
  const isClear = open.every((item) => item.id === open[0]?.id);
  const found = open[0] ?? matches[0];
  if (found && isClear) return found;

  const choices = (found ? open : items.filter((item) => !item.done))
    .slice(0, 10)
    .map((item) => `"${item.kind === "step" && found ? "step:" : ""}${item.id}" (${excerpt(item.title, 40)})`);
  const hint = choices.length > 0 ? `Name one of: ${choices.join(", ")}.` : "Nothing is open in this module.";
  if (found) throw new Failure("validation_error", `"${excerpt(given, 80)}" fits several open items.`, hint);
  throw new Failure("not_found", `There is no step or todo item "${excerpt(given, 80)}".`, hint);
}

export function summarize({ id, kind, title, line }: Item): ItemSummary {
  return { item: id, kind, title: excerpt(title, 160), line };
}

/** An item in a sentence. */
export function describeItem({ id, kind, title }: Item): string {
  return `${kind === "step" || kind === "sub-step" ? `step ${id}` : id} (${excerpt(title, 80)})`;
}

/** The text with another mark in each of these boxes, and nothing else changed. */
export function withMarks(text: string, boxes: readonly Box[], mark: string): string {
  const lines = text.split("\n");
  for (const { line, column } of boxes) {
    const before = lines[line - 1] ?? "";
    lines[line - 1] = before.slice(0, column) + mark + before.slice(before.indexOf("]", column));
  }
  return lines.join("\n");
}
