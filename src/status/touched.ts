import { testsOf } from "../anchor/bindings.js";
import { Dependencies } from "../anchor/dependencies.js";
import { canBearOnTests } from "../anchor/inputs.js";
import { foldersLosing } from "../anchor/results/clocks.js";
import { allSubjects, fromStoredPath, lockOf } from "../anchor/subject.js";
import { isWithin, parentOf } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { sourcesOf } from "../tree/guardrails.js";
import { ancestorsOfSpec } from "../tree/modules.js";

/** The names of the specs and artifacts whose proofs or drift some changed paths could alter. */
export async function touchedSubjects(project: Project, changed: ReadonlySet<string>): Promise<Set<string>> {
  // With changed files as the only new ones, a closure's age says whether it holds any.
  const losing = foldersLosing(project, [...changed].filter(canBearOnTests));
  const dependencies = new Dependencies(project, {
    file: (path) => Number(changed.has(path)),
    folder: (path) => Number(losing.has(path)),
  });
  const hubChanged = [...changed].filter((path) => isWithin(path, ".ae_hub"));

  const touched = new Set<string>();
  for (const subject of await allSubjects(project)) {
    const lock = lockOf(project, subject);
    const tests = testsOf(subject, lock.bind).map((test) => test.file);
    const specs = subject.spec ? [...ancestorsOfSpec(project, subject.name), subject.spec] : [];
    const named = [
      subject.lockPath,
      ...tests,
      ...specs.flatMap((spec) => [spec.path, ...sourcesOf(project, spec)]),
      ...lock.file.map((line) => fromStoredPath(subject, line.file)),
    ];
    let hit = named.some((path) => changed.has(path)) || (await dependencies.ofCode(subject)).changed > 0;
    for (const test of tests) hit ||= project.isFile(test) && (await dependencies.ofTest(test)).changed > 0;
    hit ||=
      !subject.spec &&
      hubChanged.some((path) => isWithin(path, parentOf(subject.lockPath)) || isWithin(path, ".ae_hub/canonical"));
    if (hit) touched.add(subject.name);
  }
  return touched;
}
