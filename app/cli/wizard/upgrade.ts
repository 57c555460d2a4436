import * as prompts from "@clack/prompts";
import { type Resolution, type UpgradeCategory, upgradeCategory } from "../../../schemas/install.js";
import { apply, type Change, preview } from "../../../src/install/changes.js";
import { toRows, warningsFor } from "../../../src/install/listing.js";
import { hasRootSpecFile, rootSpecNotice } from "../../../src/install/root-spec.js";
import { prepare, type Setup } from "../../../src/install/setup.js";
import { changesIn, isWanted } from "../../../src/install/upgrade.js";
import { count } from "../../../src/text/phrases.js";
import type { Invocation } from "../invocation.js";
import { paint, printable } from "../terminal.js";
import { answer, confirmChanges, runWizard, showDiffs, showRows, showWarnings } from "./asking.js";

export function upgradeWizard(invocation: Invocation): Promise<number> {
  const { path, framework } = invocation.input as Record<string, string | undefined>;
  const setup = prepare(invocation.project(path), "upgrade", framework);
  return runWizard(`intentree upgrade  ${paint.dim(printable(setup.project.root))}`, async () => {
    if (hasRootSpecFile(setup.project)) showWarnings([rootSpecNotice(false)]);
    const done: Change[] = [];
    const categories = upgradeCategory.options.filter((category) => category !== "version-metadata");
    for (const category of categories) done.push(...(await offer(setup, category)));
    const now = categories.flatMap((each) => changesIn(setup, each).filter((change) => isWanted(each, change)));
    const open = now.filter(({ status }) => status !== "matches" && status !== "customized");
    // The install record is no choice of the person's: it follows the files.
    const version = open.length === 0 ? changesIn(setup, "version-metadata") : [];
    const matching = now.filter(({ status }) => status === "matches");
    if (setup.record) await apply(setup, targetsOf([...matching, ...version]));
    showWarnings(warningsFor(setup, done, false));
    return open.length === 0 ? "Everything is up to date." : `${count(open.length, "file")} left as found.`;
  });
}

async function offer(setup: Setup, category: UpgradeCategory): Promise<Change[]> {
  const changes = changesIn(setup, category).filter((change) => isWanted(category, change));
  const ready = changes.filter((change) => change.after !== undefined);
  const disputed = changes.filter(({ status, after }) => after === undefined && /^(conflict|obsolete)$/.test(status));
  const malformed = changes.filter(({ status }) => status === "malformed");
  if (ready.length + disputed.length + malformed.length === 0) return [];

  prompts.log.step(paint.bold(category));
  showRows(toRows(malformed, (change) => change.status));
  const done: Change[] = [];
  // Shown at once, so that a person who stops at the next question has still seen each backup's name.
  const report = (applied: Change[]): void => {
    const changed = applied.filter(({ result }) => result !== "matches").map((each) => ({ ...each, note: undefined }));
    showRows(toRows(changed, (change) => change.result));
    done.push(...applied);
  };
  if (ready.length > 0 && (await confirmChanges(`Apply to ${count(ready.length, "file")}?`, ready))) {
    report(await apply(setup, targetsOf(ready)));
  }
  for (const change of disputed) {
    const resolve = await askResolution(setup, change);
    if (resolve) report(await apply(setup, [change.target], { resolve, named: true }));
  }
  return done;
}

async function askResolution(setup: Setup, { target, status, note }: Change): Promise<Resolution | undefined> {
  const obsolete = status === "obsolete";
  if (!obsolete) showDiffs([preview(setup, target, { resolve: "replace" })]);
  const options = [
    { value: "later", label: "Decide later" },
    { value: "keep", label: obsolete ? "Keep it" : "Keep mine", hint: "and do not ask again" },
    { value: "replace", label: obsolete ? "Remove it" : "Take the new version", hint: "with a backup" },
  ] as const;
  const message = printable(obsolete ? `${target.path} is no longer in the bundle.` : `${target.path}: ${note}`);
  const choice = await answer(prompts.select<Resolution | "later">({ message, options: [...options] }));
  return choice === "later" ? undefined : choice;
}

function targetsOf(changes: Change[]): Change["target"][] {
  return changes.map((change) => change.target);
}
