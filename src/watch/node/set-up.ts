// What a runner, or a program above it, used on behalf of all the tests below it.

import type { Project } from "../../disk/project.js";
import { nameOf } from "../../text/paths.js";
import { addSeen, nothingSeen, type Seen } from "../watcher.js";
import { inputsOf, isLoad, SOURCE } from "./inputs.js";
import { type Event, type Thread, toolOf, withDescendants } from "./logs.js";

export interface Scope {
  project: Project;
  thread: Thread;
  /** The thread's events outside any test file's context. */
  events: Event[];
  /** Its children that lead to tests. */
  workers: Thread[];
  /** All that happened in those, and in its own contexts. */
  below: Event[];
  /** Receives the files that builds and set-up wrote. */
  made: Map<string, Seen>;
}

const PACKAGE_MANAGER = /(^|[\\/])(npm|npx|pnpm|pnpx|yarn|corepack)(-cli|-[\d.]+)?(\.[cm]?js)?$/;
const GLOBBERS = /^(fdir|tinyglobby|fast-glob|@nodelib\/.*|glob|globby|path-scurry|readdirp|chokidar)$/;
const VITE_SETTINGS = /^vite(st)?\.(.+\.)?(config|workspace|projects)\.|^vitest\.(workspace|projects)\./;
/** Tools whose reads serve the search for tests or the report. */
const BYSTANDERS =
  /^(jest-(haste-map|message-util|changed-files|cli)|@jest\/(core|reporters|test-sequencer)|source-map-support|@vitest\/coverage-.*|c8|nyc)$/;

export function setUpOf(given: Scope): { shared: Seen; globbed: string[] } {
  // In a worker, Vitest also reads for a test, as with a snapshot. Here it is always the runner.
  const events = given.events.map((event) => (event.by === "vitest" ? { ...event, by: "tool:vitest" } : event));
  const scope = { ...given, events };
  const { project, thread, below } = scope;
  const first = scope.workers.reduce((soonest, { begin }) => Math.min(soonest, begin.at), below[0]?.at ?? 0);
  const span = { first, last: below.at(-1)?.at ?? 0 };
  const manager = isPackageManager(thread);
  const own = manager ? [] : events.filter(isSetUp(scope, span));
  const shared = inputsOf(project, own.filter(isNoStart));
  for (const path of manager ? [] : viteSettings(project, events)) shared.withImports.add(path);

  for (const start of events.filter((event) => !isNoStart(event) && !toolOf(event))) {
    const steps = start.children?.filter((child) => !scope.workers.includes(child)) ?? [];
    const leadsToTests = steps.length < (start.children?.length ?? 0);
    if (start.at > span.last) continue;
    if (!manager && !leadsToTests) {
      const children = start.children?.map((child) => ({ ...child, events: [] }));
      addSeen(shared, inputsOf(project, [{ ...start, children }]));
    }
    for (const step of steps.filter(({ begin }) => begin.at < span.last)) {
      addSeen(shared, stepInputs(scope, step, span.first, !leadsToTests && start.from !== undefined));
    }
  }
  for (const event of own) if (event.did === "write" && event.from) addMade(scope, event.path, shared);

  const late = events.filter((event) => event.did === "list" && event.at > span.first && isSearch(event));
  return { shared, globbed: late.flatMap(({ path }) => path ?? []) };
}

function isNoStart({ did }: Event): boolean {
  return did !== "start" && did !== "thread";
}

function isPackageManager({ begin }: Thread): boolean {
  return PACKAGE_MANAGER.test(begin.script ?? "");
}

function isSearch(event: Event): boolean {
  return toolOf(event) !== undefined || (!event.from && GLOBBERS.test(event.by ?? "glob"));
}

/** Leaves out what the runner did to find the tests, to serve one of them, or to report. */
function isSetUp({ events, below }: Scope, span: { first: number; last: number }): (event: Event) => boolean {
  const served = new Set(
    [...below.filter(isLoad), ...events.filter(({ did }) => did === "run")].map(({ path }) => path),
  );
  const globalSetUp = events.find(({ did }) => did === "run")?.at ?? Number.POSITIVE_INFINITY;
  const coverage = events.some((event) => toolOf(event)?.startsWith("@vitest/coverage"));
  return (event) => {
    const tool = toolOf(event);
    // Only the project's own code, as in a teardown, can still fail the run once the tests are over.
    if (event.at > span.last && !event.from && !isLoad(event) && (coverage || tool !== "vite")) return false;
    if (event.did === "addon") return event.from !== undefined && !event.from.includes(".");
    // A search that has lost its caller counts while a global set-up is at work.
    if (event.did === "list" && isSearch(event)) return !tool && event.at > globalSetUp && event.at < span.first;
    // What a package only asks about, unbidden by the project, it asks in order to find tests and modules.
    const asksUnbidden = !event.from && (event.did === "stat" || event.did === "probe");
    if (!tool) return !asksUnbidden || !(served.has(event.path) || isSearch(event));
    if (BYSTANDERS.test(tool)) return false;
    if (event.did !== "open" || tool === "node") return true;
    if (tool === "vitest-vm") return true;
    if (tool === "vitest" && SOURCE.test(event.path ?? "")) return false;
    return !served.has(event.path);
  };
}

/** Vite has a native program bundle its settings, so what they import is not seen. */
function viteSettings(project: Project, events: readonly Event[]): string[] {
  const paths = events.filter((event) => /^vite/.test(toolOf(event) ?? "")).flatMap(({ path }) => path ?? []);
  const bundled = events.flatMap(({ did, name }) => (did === "settings" ? [name] : []));
  const isSettings = (name: string): boolean => VITE_SETTINGS.test(name) || bundled.includes(name);
  return paths.filter((path) => SOURCE.test(path) && isSettings(nameOf(path)) && project.isFile(path));
}

/**
 * A program that ran before or beside the tests. A build reaches them only through the files that it wrote. Anything
 * else that could have reached them, such as a server or a script that fills a database, is part of their set-up.
 */
function stepInputs(scope: Scope, step: Thread, firstTest: number, askedByProject: boolean): Seen {
  if (isPackageManager(step)) {
    const scripts = step.events.flatMap(({ children }) => children ?? []);
    const all = nothingSeen();
    for (const script of scripts) addSeen(all, stepInputs(scope, script, firstTest, askedByProject));
    // Nothing else tells of a native program in a script that the set-up asked for.
    if (askedByProject) all.blind ??= step.events.find(({ blind }) => blind)?.blind;
    return all;
  }
  const events = withDescendants(step.events);
  const seen = inputsOf(scope.project, step.events);
  const written = events.filter(({ did }) => did === "write" || did === "append");
  for (const { path } of written) addMade(scope, path, seen);
  const reachesOut = events.some(({ did, at }) => did === "outside" || at > firstTest);
  return reachesOut || (askedByProject && written.length === 0) ? seen : nothingSeen();
}

function addMade({ made, project }: Scope, path: string | undefined, seen: Seen): void {
  if (path === undefined || !project.isFile(path)) return;
  const earlier = made.get(path);
  made.set(path, earlier && earlier !== seen ? addSeen(addSeen(nothingSeen(), earlier), seen) : seen);
}
