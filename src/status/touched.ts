import { testsOf } from "../anchor/promises/bindings.js";
import { allSubjects, fromStoredPath, lockOf, type Subject } from "../anchor/promises/subject.js";
import { Freshness } from "../anchor/proof/freshness.js";
import { tracePaths } from "../anchor/proof/inputs/changes.js";
import { keyOf } from "../anchor/proof/inputs/key.js";
import { resultsOf } from "../anchor/runs/store.js";
import type { Project } from "../disk/project.js";
import { isWithin, parentOf } from "../text/paths.js";
import { sourcesOf } from "../tree/guardrails.js";
import { ancestorsOfSpec } from "../tree/modules.js";

/** The names of the specs and artifacts whose proofs or drift some changed paths could alter, of all or `among` some. */
export async function touchedSubjects(
  project: Project,
  changed: ReadonlySet<string>,
  among?: readonly Subject[],
): Promise<Set<string>> {
  const freshness = Freshness.of(project);
  const { dependencies } = freshness;
  const trace = tracePaths(project, dependencies.graph, changed);
  const hubChanged = [...changed].filter((path) => isWithin(path, ".ae_hub"));

  const touched = new Set<string>();
  for (const subject of among ?? (await allSubjects(project))) {
    const lock = lockOf(project, subject);
    const tests = [...new Set(testsOf(subject, lock.bind).map((test) => test.file))];
    const specs = subject.spec ? [...ancestorsOfSpec(project, subject.name), subject.spec] : [];
    const named = [
      subject.lockPath,
      ...tests,
      ...specs.flatMap((spec) => [spec.path, ...sourcesOf(project, spec)]),
      ...lock.file.map((line) => fromStoredPath(subject, line.file)),
    ];
    // What was seen of a test is of one side of the change only, so what is assumed of it counts too.
    const keys = new Set([
      dependencies.governed(subject),
      ...tests.filter((test) => project.isFile(test)).map((test) => keyOf("test", test)),
      ...tests
        .flatMap((test) => resultsOf(freshness.results, test))
        .map((result) => freshness.keysFor(result, subject)[0]),
    ]);
    let hit = named.some((path) => changed.has(path));
    for (const key of keys) {
      if (hit) break;
      await dependencies.graph.digest(key);
      hit = trace(key).length > 0;
    }
    hit ||=
      !subject.spec &&
      hubChanged.some((path) => isWithin(path, parentOf(subject.lockPath)) || isWithin(path, ".ae_hub/canonical"));
    if (hit) touched.add(subject.name);
  }
  return touched;
}
