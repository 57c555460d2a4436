// Walks down from the test command to the threads that ran test files, gathering the set-up on the way.

import type { Project } from "../../disk/project.js";
import { parentOf } from "../../text/paths.js";
import { addSeen, type Observation, type Seen } from "../watcher.js";
import { isLoad } from "./inputs.js";
import { type Event, type Thread, toolOf, withDescendants } from "./logs.js";
import { type Scope, setUpOf } from "./set-up.js";
import { splitByTestFile } from "./shared-process.js";

/** What a test file gets from the processes above it. */
interface Above {
  shared: Seen[];
  /** The folders that Vite listed for `import.meta.glob`. */
  globbed: string[];
}

export async function observe(
  project: Project,
  roots: Thread[],
  testFiles: ReadonlySet<string>,
  cwd: string,
): Promise<Observation> {
  const observation: Observation = { byFile: new Map(), made: new Map() };
  const loadsTest = (event: Event): boolean => isLoad(event) && testFiles.has(event.path ?? "");
  const holdsTests = (thread: Thread): boolean => withDescendants(thread.events).some(loadsTest);

  async function visit(events: Event[], above: Above): Promise<void> {
    for (const context of contextsOf(events)) {
      const tests = [...new Set(context.filter(loadsTest).flatMap(({ path }) => path ?? []))];
      if (tests.length === 0) continue;
      const isMocha = context.some(({ did }) => did === "mocha");
      const folders = new Set(tests.map(parentOf));
      for (const [test, seen] of await splitByTestFile(project, context, tests)) {
        for (const each of above.shared) addSeen(seen, each);
        addGlobs(project, seen, above.globbed);
        if (context.some((event) => toolOf(event) === "jest-runner")) seen.mocksBelow.add(cwd);
        if (isMocha) for (const folder of [...seen.listed, ...folders]) seen.hooksIn.add(folder);
        const earlier = observation.byFile.get(test);
        observation.byFile.set(test, earlier ? addSeen(earlier, seen) : seen);
      }
      await project.tick("Reading what the tests used");
    }
  }

  async function descend(thread: Thread, above: Above): Promise<void> {
    const { host, contexts } = separate(thread.events);
    const runsTests = thread.events.some(loadsTest);
    if (runsTests && contexts.length === 0) return visit(withoutRunner(thread.events), above);

    const workers = thread.events.flatMap(({ children }) => children?.filter(holdsTests) ?? []);
    const below = withDescendants([...contexts, ...workers.flatMap(({ events }) => events)]);
    const scope: Scope = { project, thread, events: host, workers, below, made: observation.made };
    const { shared, globbed } = setUpOf(scope);
    const next = { shared: [...above.shared, shared], globbed: [...above.globbed, ...globbed] };
    if (runsTests) return visit(contexts, next);
    for (const worker of workers) await descend(worker, next);
  }

  // The command's own shell is not watched. It stands here as a package manager that started each first process.
  const start: Event = { at: 0, did: "start", children: roots };
  await descend({ begin: { at: 0, did: "begin", script: "npm" }, events: [start] }, { shared: [], globbed: [] });
  return observation;
}

/**
 * Jest, and Vitest's vm pools, give each test file a fresh context. What Node itself loads or a resolver looks up
 * meanwhile is kept for the next file, so it belongs to the host.
 */
function separate(events: readonly Event[]): { host: Event[]; contexts: Event[] } {
  const host: Event[] = [];
  const contexts: Event[] = [];
  const hostCode = new Set<string | undefined>();
  let inContext = false;
  for (const event of events) {
    inContext ||= event.did === "context";
    const tool = toolOf(event);
    const perFile = /^(context|run|text|import)$/.test(event.did);
    const kept = tool
      ? !/^(jest-runtime|jest-runner|@vitest\/mocker)$/.test(tool)
      : hostCode.has(event.from?.[0] ?? "");
    if (inContext && (perFile || !kept)) {
      contexts.push(event);
    } else {
      host.push(event);
      if (isLoad(event)) hostCode.add(event.path);
      // It decides how the files of this context count.
      if (inContext && tool === "ts-jest") contexts.push({ ...event, did: "probe", path: "." });
    }
  }
  return { host, contexts };
}

function contextsOf(events: readonly Event[]): Event[][] {
  const contexts: Event[][] = [[]];
  for (const event of events) {
    if (event.did === "context") contexts.push([]);
    else contexts.at(-1)?.push(event);
  }
  return contexts;
}

/** Mocha's search for test files does count: it loads all that it finds into one process, root hooks and all. */
function withoutRunner(events: readonly Event[]): Event[] {
  return events.filter((event) => event.did !== "list" || toolOf(event) !== "node");
}

function addGlobs(project: Project, seen: Seen, globbed: readonly string[]): void {
  const usesGlob = (path: string): boolean =>
    project.once(`watch:glob:${path}`, () => project.isFile(path) && mentionsGlob(project, path));
  const modules = [...seen.loaded, ...[...seen.read].filter((path) => /\.(vue|svelte|astro)$/.test(path))];
  if (globbed.length > 0 && modules.some(usesGlob)) for (const folder of globbed) seen.listed.add(folder);
}

function mentionsGlob(project: Project, path: string): boolean {
  const text = project.readBytes(path, Number.POSITIVE_INFINITY);
  // Vite turns an import of a template into a glob as well.
  return text.includes("import.meta.glob") || text.includes("import(`");
}
