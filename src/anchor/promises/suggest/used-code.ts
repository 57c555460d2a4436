// The code that each test file uses: what it imports, and what it was seen to load when it ran.

import type { Project } from "../../../disk/project.js";
import { Groups } from "../../../text/groups.js";
import { Freshness } from "../../proof/freshness.js";
import { type Catalog, pathWords, type TestFile } from "./catalog.js";
import { add, Rarity, WordSearch, type Words } from "./words.js";

export interface UsedCode {
  /** For each test file, how much each path that it uses says about it, from 0 to 1. */
  paths: Map<TestFile, Map<string, number>>;
  /** For each test file, the words of those paths. */
  names: Map<TestFile, Words>;
  byName: WordSearch<TestFile>;
  users: Map<string, TestFile[]>;
}

export function usedCode(project: Project, catalog: Catalog): Promise<UsedCode> {
  return project.once("suggest:used", () => readUsedCode(project, catalog));
}

async function readUsedCode(project: Project, { files, rarity }: Catalog): Promise<UsedCode> {
  const freshness = Freshness.of(project);
  const users = new Groups<string, TestFile>();
  const paths: UsedCode["paths"] = new Map();
  for (const file of files.values()) {
    const used = new Set([...file.imports, ...(freshness.loadedBy(file.path) ?? [])]);
    used.delete(file.path);
    for (const path of used) users.add(path, file);
    paths.set(file, new Map([...used].map((path) => [path, 1])));
  }

  const amongTests = new Rarity([...paths.values()]);
  const wordsByPath = new Map([...users.keys()].map((path) => [path, pathWords(path)]));
  const names: UsedCode["names"] = new Map();
  for (const [file, used] of paths) {
    const imported = new Set(file.imports);
    const counts: Words = new Map();
    for (const path of used.keys()) {
      // A test that starts the whole program loads everything, so a load says less the more tests share it.
      if (!imported.has(path)) used.set(path, amongTests.of(path));
      add(counts, wordsByPath.get(path) ?? new Map(), amongTests.of(path));
    }
    names.set(file, rarity.inNames.weigh(counts));
    await project.tick("Reading what tests use", names.size, files.size);
  }
  return { paths, names, users, byName: new WordSearch(names.keys(), (file) => names.get(file) ?? new Map()) };
}
