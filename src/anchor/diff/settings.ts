// Settings that ask less than they did.
import type { Config } from "../../../schemas/config.js";
import type { Project } from "../../disk/project.js";
import { CONFIG_PATH, LOCAL_CONFIG_PATH, loadConfig } from "../../project/config.js";
import { stepsRunBy } from "../../runners/index.js";
import { attempt } from "../../text/failure.js";
import { severityNamed } from "../../tree/rules/finding.js";
import { allRules } from "../rules.js";
import { commandId, folderOf } from "../runs/commands.js";
import type { Found, Sides } from "./change.js";

type Loosening = Omit<Found, "change"> & { key?: string };

const SEVERITIES = [undefined, "info", "warning", "error"];
const SPEC_EDITS = ["none", "minor", "moderate"];
const WORKFLOW = /^\.github\/workflows\/[^/]+\.ya?ml$/;

export function settingChanges(sides: Sides): (Found & { path: string })[] {
  const { past, present } = sides;
  // The local overlay is one person's own, unless it is part of the change.
  const layer = past.changes.has(LOCAL_CONFIG_PATH) ? "config" : "shared";
  const [was, is] = [loadConfig(past)[layer], loadConfig(present)[layer]];
  const { keys } = loadConfig(present);
  const all = [
    ...ruleChanges(was, is),
    ...commandChanges(sides, was, is),
    ...listChanges(was, is),
    ...switchChanges(was, is),
  ];
  const inConfig = all.map(({ key, ...found }) => {
    const at = keys.findLast((each) => each.key === key && (layer === "config" || each.path === CONFIG_PATH));
    return { change: "loosened" as const, path: at?.path ?? CONFIG_PATH, line: at?.line, ...found };
  });
  return [...inConfig, ...workflowChanges(sides)];
}

function ruleChanges(was: Config, is: Config): Loosening[] {
  return allRules.flatMap(({ id, severity }) => {
    const [before, after] = [was, is].map(({ rules }) => severityNamed(rules[id] ?? severity));
    if (SEVERITIES.indexOf(after) >= SEVERITIES.indexOf(before)) return [];
    const message = `The rule ${id} is ${after ? `lowered to ${after}` : "turned off"}.`;
    return { key: `rules.${id}`, message, before: `${id}: ${before}`, after: `${id}: ${after ?? "off"}` };
  });
}

/** A command counts with the scripts that it runs, since only a person can tell whether a new one runs less. */
function commandChanges({ past, present }: Sides, was: Config, is: Config): Loosening[] {
  const spell = (test: Config["tests"][number]): string =>
    `${folderOf(test) === "." ? "" : `cd ${folderOf(test)} && `}${test.command}\nreport: ${test.report}`;
  const stepsOf = (project: Project, test: Config["tests"][number]): string => stepsRunBy(project, test).join("\n");
  return was.tests.flatMap((test) => {
    const kept = is.tests.find((each) => commandId(each) === commandId(test) && each.report === test.report);
    if (!kept) {
      const others = is.tests.filter((each) => !was.tests.some((old) => spell(old) === spell(each))).map(spell);
      const message = `A test command ${others.length > 0 ? "changed" : "is gone"}.`;
      return { key: "tests", message, before: spell(test), after: others.join("\n") || undefined };
    }
    const [before, after] = [stepsOf(past, test), stepsOf(present, kept)];
    return before === after ? [] : { key: "tests", message: `What \`${test.command}\` runs changed.`, before, after };
  });
}

function listChanges(was: Config, is: Config): Loosening[] {
  const entries = (config: Config, key: string): string[] => [config[key] ?? []].flat().map(String);
  // `demands` says whether an entry asks for more to be checked. One with `!` does the opposite.
  const lists = [
    { key: "depends_on", demands: true, message: "Proofs depend on fewer files." },
    { key: "exclude", demands: false, message: "More paths are excluded." },
  ];
  return lists.flatMap(({ key, demands, message }) => {
    const [before, after] = [entries(was, key), entries(is, key)];
    const isDemand = (entry: string): boolean => entry.startsWith("!") !== demands;
    const dropped = before.some((entry) => isDemand(entry) && !after.includes(entry));
    const excused = after.some((entry) => !isDemand(entry) && !before.includes(entry));
    const spell = (list: string[]): string | undefined =>
      list.map((entry) => `${key}: ${entry}`).join("\n") || undefined;
    return dropped || excused ? { key, message, before: spell(before), after: spell(after) } : [];
  });
}

function switchChanges(was: Config, is: Config): Loosening[] {
  const switches = [
    {
      key: "require_approval",
      isLooser: was.require_approval && !is.require_approval,
      message: "Plans no longer need approval.",
    },
    {
      key: "auto_update_spec",
      isLooser: SPEC_EDITS.indexOf(is.auto_update_spec) > SPEC_EDITS.indexOf(was.auto_update_spec),
      message: "Agents may edit more of a spec without asking.",
    },
  ];
  return switches
    .filter(({ isLooser }) => isLooser)
    .map(({ key, message }) => ({ key, message, before: `${key}: ${was[key]}`, after: `${key}: ${is[key]}` }));
}

/** A pull request runs its own workflow, so only a person can stop one that takes the gate out. */
function workflowChanges({ past, present }: Sides): (Found & { path: string })[] {
  const paths = [...past.changes.keys()].filter((path) => WORKFLOW.test(path));
  const guards = (project: Project, path: string): boolean =>
    /^[^#\n]*--keep-promises/m.test(String(attempt(() => project.readText(path))));
  const path = paths.find((each) => past.isFile(each) && guards(past, each));
  if (!path || paths.some((each) => guards(present, each))) return [];
  return [{ change: "loosened", path, message: "It no longer runs `check --keep-promises`." }];
}
