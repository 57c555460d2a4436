import { config } from "../../schemas/config.js";
import { blindLines } from "../anchor/locks/carry-over.js";
import type { Lock } from "../anchor/locks/lock.js";
import { orphansIn } from "../anchor/promises/orphans.js";
import { isArchivedLock, isOwnFile } from "../anchor/promises/own-files.js";
import { readLock } from "../anchor/promises/subject.js";
import { uncoveredOutcomes } from "../anchor/promises/uncovered.js";
import { allRules, orphanedBinding, outdatedBinding, uncoveredOutcome, unknownSetting } from "../anchor/rules.js";
import type { Project } from "../disk/project.js";
import { USE_FILE } from "../hub/use-files.js";
import { loadConfig } from "../project/config.js";
import { Failure } from "../text/failure.js";
import { isWithin, nameOf } from "../text/paths.js";
import { loadTreeFile } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import { checkTree } from "../tree/rules/check.js";
import { type Finding, settleFindings } from "../tree/rules/finding.js";

/** Every finding in or below a path, for one rule or all. */
export async function validateProject(project: Project, under = ".", rule?: string): Promise<Finding[]> {
  const paths = project.isFolder(under) ? await project.walk(under) : [under];
  const locks = project.isFile(`${under}.lock`) ? [`${under}.lock`] : paths;
  const wanted = (id: string): boolean => rule === undefined || id === rule;
  const findings = [
    ...(await checkTree(project, paths, ({ id }) => wanted(id))),
    ...(await lockFindings(project, locks)),
    ...(wanted(uncoveredOutcome.id) ? await uncoveredOutcomes(project, paths) : []),
    ...settingFindings(project),
    ...(project.isFolder(".ae_hub") ? await (await import("../hub/findings.js")).packFindings(project) : []),
    ...(paths.some((path) => USE_FILE.test(path)) ? await (await import("../use/check.js")).useFindings(project) : []),
  ];
  return settleFindings(
    project,
    findings.filter((finding) => isWithin(finding.path, under) && wanted(finding.rule)),
  );
}

/** A key that starts with `x-` is the user's own, such as a place for YAML anchors. */
function settingFindings(project: Project): Finding[] {
  const settings = Object.keys(config.shape);
  const known = [...settings, ...allRules.map(({ id }) => `rules.${id}`)];
  return loadConfig(project)
    .keys.filter(({ key }) => !known.includes(key) && !key.startsWith("x-"))
    .map(({ path, line, key }) => ({
      rule: unknownSetting.id,
      severity: unknownSetting.severity,
      path,
      line,
      message: `There is no setting ${key}.`,
      fix: `Use one of: ${(key.startsWith("rules.") ? allRules.map(({ id }) => id) : settings).join(", ")}.`,
    }));
}

/** A lock that cannot be read makes its promises look unbound, so it has to fail the gate by itself. */
async function lockFindings(project: Project, paths: readonly string[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const path of paths.filter((each) => each.endsWith(".lock"))) {
    const isOurs =
      (isArchivedLock(path) && isOwnFile(project, path)) ||
      classify(project, path.slice(0, -".lock".length)) ||
      (nameOf(path) === "pack.lock" && isWithin(path, ".ae_hub"));
    const lock = isOurs && readLock(project, path);
    await project.tick("Checking locks");
    for (const orphan of lock && !isArchivedLock(path) ? await orphansIn(project, path) : [])
      findings.push({ rule: orphanedBinding.id, severity: orphanedBinding.severity, ...orphan });
    if (lock && !(lock instanceof Failure)) findings.push(...outdatedIn(project, path.slice(0, -".lock".length), lock));
    if (!(lock instanceof Failure)) continue;
    const { line = 1, reason = lock.message } = lock.details ?? {};
    findings.push({
      rule: "parse-error",
      severity: "error",
      path,
      line: Number(line),
      message: String(reason),
      fix: lock.hint,
    });
  }
  return findings;
}

/** One finding for a spec, since any edit of its lock mends all of its bindings. */
function outdatedIn(project: Project, path: string, lock: Lock): Finding[] {
  const [line] =
    classify(project, path) && path.endsWith(".md") && project.isFile(path)
      ? blindLines(loadTreeFile(project, path), lock)
      : [];
  if (line === undefined) return [];
  const message = "It was bound before code blocks counted, so a change inside this promise's block would pass unseen.";
  const fix = "If its tests still fit, bind it again with aide_anchor, operation bind, naming no tests.";
  return [{ rule: outdatedBinding.id, severity: outdatedBinding.severity, path, line, message, fix }];
}
