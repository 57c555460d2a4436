// Several test files in one process share their modules, so a module is loaded, and may read a file, only for the first.
import { importsOf } from "../../code/imports.js";
import type { Project } from "../../disk/project.js";
import type { Seen } from "../watcher.js";
import { inputsOf, isLoad } from "./inputs.js";
import { type Event, toolOf } from "./logs.js";

/**
 * An event belongs to each test file that imports, however indirectly, a module that was on its stack. What cannot be
 * placed so belongs to all of them.
 */
export async function splitByTestFile(project: Project, events: Event[], tests: string[]): Promise<Map<string, Seen>> {
  const known = events.some(({ did }) => did === "mocha" || did === "run");
  if (tests.length === 1 || !known) return new Map(tests.map((test) => [test, inputsOf(project, events)]));

  const loads = events.filter(isLoad);
  const reached = new Map<string, Set<string> | undefined>();
  for (const test of tests) reached.set(test, await modulesOf(project, loads, [test]));

  const placed = new Set([...reached.values()].flatMap((modules) => [...(modules ?? [])]).concat(tests));
  const firstTest = loads.findIndex(({ path }) => tests.includes(path ?? ""));
  const common = await modulesOf(project, loads, [
    ...loads
      .filter(({ path }, index) => index < firstTest || !placed.has(path ?? ""))
      .flatMap(({ path }) => path ?? []),
    ...events.flatMap(({ did, from }) => (did === "hook" ? (from ?? []) : [])),
  ]);

  const split = new Map<string, Seen>();
  for (const [test, own] of reached) {
    const modules = own && common && new Set([...own, ...common]);
    const concerns = (event: Event): boolean => {
      if (!modules) return true;
      if (isLoad(event) || event.did === "text" || (toolOf(event) && placed.has(event.path ?? ""))) {
        return modules.has(event.path ?? "");
      }
      return !event.from || event.from.some((file) => modules.has(file) || !placed.has(file));
    };
    // That another test file made a file does not make it this one's own.
    const isOthers = ({ did, from }: Event): boolean => /^(write|mkdir)$/.test(did) && !from?.includes(test);
    const mine = events.filter((event) => concerns(event) && !isOthers(event));
    split.set(test, inputsOf(project, mine));
  }
  return split;
}

/** These files and all that they import or were seen to require. Nothing, if one may import what cannot be told. */
async function modulesOf(project: Project, loads: Event[], files: string[]): Promise<Set<string> | undefined> {
  const loaded = new Set(loads.map(({ path }) => path));
  const modules = new Set(files);
  for (const file of modules) {
    for (const { path, from } of loads) if (path && from?.[0] === file) modules.add(path);
    if (!loaded.has(file) || /\.(json|css|txt|md|svg|png)$/.test(file)) continue;
    const { imports, implicit, unresolved } = await importsOf(project, file);
    if (unresolved) return undefined;
    for (const each of [...imports.flatMap((entry) => entry.files), ...implicit]) modules.add(each);
  }
  return modules;
}
