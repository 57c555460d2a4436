// Tests that pass with a file destroyed either never load it, or load it from somewhere else than the scratch copy.
// What they load in the original tells which.

import { factsIfReadable } from "../../code/facts.js";
import { importsOf } from "../../code/imports.js";
import type { Project } from "../../disk/project.js";
import { Freshness } from "../proof/freshness.js";
import { tracePaths } from "../proof/inputs/changes.js";
import { isIgnoredFile, isInBuildFolder } from "../proof/inputs/file-sets.js";
import { parseKey } from "../proof/inputs/key.js";
import { type Claim, type Inputs, keyOfInputs } from "../proof/strength/store.js";

interface Imported {
  files: Set<string>;
  /** A test replaces a module, and with it all that this would import. */
  mocks: boolean;
  /** They lead to a build, to a process, or to an import that cannot be followed. */
  open: boolean;
}

export async function faultedFilesLoaded(project: Project, claim: Claim, inputs: Inputs): Promise<Set<string>> {
  const loaded = new Set<string>();
  if (claim.faults.length === 0) return loaded;
  const imported = await importedBy(
    project,
    claim.tests.map(({ file }) => file),
  );
  const { graph } = Freshness.of(project).dependencies;
  const seen = new Set(inputs.keys.map(parseKey).flatMap(({ kind, path }) => (kind === "probed" ? [] : path)));
  for (const { file } of claim.faults) {
    const isInput =
      imported.open && tracePaths(project, graph, new Set([file]))(keyOfInputs(project, inputs)).length > 0;
    const isUsed = isInput || (inputs.assumed ? imported.files : seen).has(file);
    if (isUsed && (imported.files.has(file) || !imported.mocks)) loaded.add(file);
  }
  return loaded;
}

async function importedBy(project: Project, tests: readonly string[]): Promise<Imported> {
  const mocked = new Set<string>();
  for (const test of tests) {
    const [facts, { imports }] = [await factsIfReadable(project, test), await importsOf(project, test)];
    for (const [at, { files }] of imports.entries())
      if (facts?.imports[at]?.kind === "mock") for (const file of files) mocked.add(file);
  }
  const imported: Imported = { files: new Set(tests), mocks: mocked.size > 0, open: false };
  for (const file of imported.files) {
    const { imports, implicit, unresolved } = await importsOf(project, file);
    imported.open ||= unresolved || isIgnoredFile(project, file) || isInBuildFolder(file);
    for (const next of [...implicit, ...imports.flatMap(({ files }) => files)])
      if (!mocked.has(next)) imported.files.add(next);
  }
  return imported;
}
