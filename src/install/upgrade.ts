import { type Resolution, type UpgradeCategory, upgradeCategory } from "../../schemas/install.js";
import { apply, type Change, type Choice, preview } from "./changes.js";
import type { Result, Status } from "./decide.js";
import { fitted, type Row, toRows, warningsFor } from "./listing.js";
import { hasRootSpecFile } from "./root-spec.js";
import type { Setup } from "./setup.js";
import { type Category, select } from "./targets/index.js";

/** A person may well have declined these, so their absence is not something to put right. */
const OPTIONAL: readonly Category[] = ["ide", "readme", "hooks"];

export interface CategoryState {
  category: UpgradeCategory;
  /** The number of files in all, and with each status. */
  summary: { total: number } & Partial<Record<Status, number>>;
  files: Row<Status>[];
}

export interface UpgradePreview {
  categories: CategoryState[];
  warnings: string[];
}

export interface UpgradeOptions {
  file?: string;
  resolve?: Resolution;
}

/** How each category stands against the bundle, summed up until it fits. Nothing is written. */
export function previewUpgrade(
  setup: Setup,
  wanted: readonly UpgradeCategory[] = upgradeCategory.options,
  fits: (outcome: UpgradePreview) => boolean = () => true,
): UpgradePreview {
  const plans = wanted.map((category) => ({ category, changes: changesIn(setup, category) }));
  const all = plans.flatMap((plan) => plan.changes);
  const warnings = warningsFor(setup, all, hasRootSpecFile(setup.project));
  return fitted(fits, (folds) => ({
    categories: plans.map(({ category, changes }) => {
      const files = toRows(changes, (change) => change.status, folds);
      return { category, summary: summarize(changes), files };
    }),
    warnings,
  }));
}

export async function applyUpgrade(
  setup: Setup,
  category: UpgradeCategory,
  options: UpgradeOptions = {},
): Promise<{ files: Row<Result>[]; warnings: string[] }> {
  const hadRootSpecFile = hasRootSpecFile(setup.project);
  const changes = await apply(setup, select(setup, category, options), choiceOf(options));
  const rows = toRows(changes, (change) => change.result);
  return { files: rows, warnings: warningsFor(setup, changes, hadRootSpecFile) };
}

export function changesIn(setup: Setup, category: UpgradeCategory, options: UpgradeOptions = {}): Change[] {
  return select(setup, category, options).map((target) => preview(setup, target, choiceOf(options)));
}

export function choiceOf({ file, resolve }: UpgradeOptions): Choice {
  return { resolve, named: file !== undefined };
}

/** Whether an upgrade of everything takes this in. It never adds an optional part that is not there. */
export function isWanted(category: Category, { status }: Change): boolean {
  return status !== "missing" || !OPTIONAL.includes(category);
}

/** Whether an upgrade of this category has something to do, or to ask. */
export function isPending({ category, summary }: CategoryState): boolean {
  const missing = OPTIONAL.includes(category) ? 0 : summary.missing;
  return !!(missing || summary.differs || summary.conflict || summary.obsolete);
}

function summarize(changes: Change[]): CategoryState["summary"] {
  const summary: CategoryState["summary"] = { total: changes.length, matches: 0, differs: 0, missing: 0 };
  for (const { status } of changes) summary[status] = (summary[status] ?? 0) + 1;
  return summary;
}
