// Init and upgrade with nobody to ask: --yes, --dry-run, --json, or no terminal.
import { type InitCategory, initCategory, type UpgradeCategory, upgradeCategory } from "../../../schemas/install.js";
import { apply, type Change, preview } from "../../../src/install/changes.js";
import { applyInit, documentHints, firstSpecs, type InitOptions, type InitOutcome } from "../../../src/install/init.js";
import { toRows, warningsFor } from "../../../src/install/listing.js";
import { hasRootSpecFile } from "../../../src/install/root-spec.js";
import { hostsOf, type Mode, prepare, type Setup } from "../../../src/install/setup.js";
import { type Category, select, targetsOf } from "../../../src/install/targets/index.js";
import { choiceOf, isWanted, type UpgradeOptions } from "../../../src/install/upgrade.js";
import { Failure } from "../../../src/text/failure.js";
import { succeeded } from "../../../tools/envelope.js";
import type { InitData } from "../../../tools/init.js";
import type { UpgradeData } from "../../../tools/upgrade.js";
import { EXIT, type Invocation } from "../invocation.js";
import { paint, print, printable } from "../terminal.js";
import * as views from "../views/install.js";
import { diffsOf, isNewPage } from "./diff.js";
import { startHint } from "./ending.js";

type Options = InitOptions & UpgradeOptions & { framework?: string; path?: string; category?: Category };

export async function runUnattended(invocation: Invocation, tool: string, mode: Mode): Promise<number> {
  const { flags, input, json } = invocation;
  if (input.category && !flags.dryRun) return invocation.show(tool, flags.yes ? { ...input, apply: true } : input);

  const firstCall = { ...input, category: undefined };
  const applies = !flags.dryRun && (flags.yes || (mode === "upgrade" && input.file && input.resolve));
  if (json && !applies) return invocation.show(tool, firstCall);
  // The tool checks the arguments, so that they are refused in the same words everywhere.
  const checked = await invocation.call(tool, firstCall);
  if (!checked.success) return invocation.reject(checked);

  const options = input as Options;
  const setup = prepare(invocation.project(options.path), mode, options.framework);
  if (applies && mode === "init") {
    const data = await initAll(setup, options, flags.hooks === true);
    print(json ? JSON.stringify(succeeded(data)) : `${views.init(printable(data))}\n\n${startHint(setup)}`);
  } else if (applies) {
    const data = await upgradeAll(setup, options);
    print(json ? JSON.stringify(succeeded(data)) : views.upgrade(printable(data)));
  } else {
    if (flags.dryRun) for (const lines of diffsOf(plannedChanges(setup, options))) print(`${lines.join("\n")}\n\n`);
    const data = printable(checked.data);
    if (mode === "upgrade") print(views.upgrade(data as UpgradeData));
    else print(views.init({ ...(data as InitData), needSpec: printable(await firstSpecs(setup.project)) }));
    const hooks = mode === "init" ? " (and --hooks for the hooks)" : "";
    print(paint.dim(`\nNothing was written. Run it in a terminal to choose, or add --yes${hooks}.`));
  }
  return EXIT.success;
}

/** The categories asked for: the one named, those that hold the named file, or all. */
function categoriesFor(setup: Setup, { category, file, brainPath }: Options): Category[] {
  const known = setup.mode === "init" ? initCategory : upgradeCategory;
  const all: Category[] = category ? [category] : known.options;
  if (category && !known.safeParse(category).success) {
    throw new Failure(
      "validation_error",
      `category: "${category}" is unknown.`,
      `Give one of ${known.options.join(", ")}.`,
    );
  }
  if (file === undefined) return all;
  const path = setup.project.path(file);
  const holding = all.filter((each) => targetsOf(setup, each, brainPath).some((target) => target.path === path));
  if (holding.length > 0) return holding;
  throw new Failure("not_found", `${path} is not a file that intentree installs.`, "--dry-run lists them.");
}

function plannedChanges(setup: Setup, options: Options): Change[] {
  const choice = choiceOf(options);
  return categoriesFor(setup, options)
    .flatMap((category) =>
      select(setup, category, options)
        .map((target) => preview(setup, target, choice))
        .filter((change) => setup.mode === "init" || options.category || isWanted(category, change)),
    )
    .map((change) => (change.result === "conflict" ? asReplaced(setup, change) : change))
    .filter((change) => change.after !== undefined && (options.category || options.file || !isNewPage(change)));
}

function asReplaced(setup: Setup, { target, note }: Change): Change {
  return { ...preview(setup, target, { resolve: "replace" }), note: `${note} This is what replace would do.` };
}

async function initAll(setup: Setup, options: Options, hooks: boolean): Promise<InitData> {
  const categories = categoriesFor(setup, options).filter((category) => hooks || options.file || category !== "hooks");
  // A bad brainPath is refused before anything is written.
  targetsOf(setup, "brain", options.brainPath);
  const outcomes: InitOutcome[] = [];
  for (const category of categories) outcomes.push(await applyInit(setup, category as InitCategory, options));
  const warnings = [...new Set(outcomes.flatMap((outcome) => outcome.warnings))];
  warnings.push(...(await documentHints(setup.project)));
  const steps = outcomes.flatMap((outcome) => outcome.steps);
  return { ...hostsOf(setup), steps, warnings, needSpec: await firstSpecs(setup.project) };
}

async function upgradeAll(setup: Setup, options: Options): Promise<UpgradeData> {
  const hadRootSpecFile = hasRootSpecFile(setup.project);
  const changes: Change[] = [];
  for (const category of categoriesFor(setup, options) as UpgradeCategory[]) {
    const targets = select(setup, category, options).filter((target) => isWanted(category, preview(setup, target)));
    changes.push(...(await apply(setup, targets, choiceOf(options))));
  }
  const files = toRows(changes, (change) => change.result);
  return { ...hostsOf(setup), files, warnings: warningsFor(setup, changes, hadRootSpecFile) };
}
