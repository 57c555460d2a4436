// Reads the probe's logs into a tree of who started whom.
import type { Project } from "../../disk/project.js";

/** One line of a log. */
export interface Event {
  /** Microseconds on a clock that all processes share. */
  at: number;
  did: /** The first line of a log. */
    | "begin"
    /** A runner made a fresh context for a test file. */
    | "context"
    /** Evaluated `path` through `vm`; as `text`, its text became a module's value. */
    | "run"
    | "text"
    /** A module asked Vitest or Jest for this path, with whatever ending. */
    | "import"
    /** Accesses to `path`. `copy` takes all that is below it, and `temp` makes a folder whose name starts so. */
    | "open"
    | "stat"
    | "probe"
    | "list"
    | "copy"
    | "write"
    | "append"
    | "mkdir"
    | "temp"
    /** Wrote outside the project, or used a socket. */
    | "outside"
    /** Put the project's path into a file or a link. */
    | "leak"
    | "start"
    | "thread"
    | "addon"
    /** Vite ran a bundle of the settings file that `name` names. */
    | "settings"
    /** Mocha's root hooks are being watched; and one was added. */
    | "mocha"
    | "hook"
    | "fail";
  path?: string;
  /** The package that asked, after "tool:" if it did so for the runner. */
  by?: string;
  /** The project's files on the stack. "." stands for Vite's settings. */
  from?: string[];
  reason?: string;
  name?: string;

  pid?: number;
  thread?: number;
  startedBy?: string;
  script?: string;

  id?: string;
  /** The name of the Node program that a `start` runs, of a native one, and why it cannot be followed. */
  node?: string;
  native?: string;
  blind?: string;
  /** What a `start` or `thread` led to. */
  children?: Thread[];
}

export interface Thread {
  begin: Event;
  events: Event[];
}

/** The threads that no watched thread started. The others hang from their events. */
export async function readThreads(logs: Project, folder: string): Promise<Thread[]> {
  const threads: Thread[] = [];
  for (const file of logs.isFolder(folder) ? logs.listAll(folder).files : []) {
    if (!file.endsWith(".log")) continue;
    const [begin, ...events] = parse(logs.readBytes(file, Number.POSITIVE_INFINITY).toString());
    if (begin?.did === "begin") threads.push({ begin, events });
    await logs.tick("Reading what the tests used");
  }
  return link(threads.sort((a, b) => a.begin.at - b.begin.at));
}

function parse(text: string): Event[] {
  // What follows the last line end is a line that is still being written.
  const lines = text.split("\n").slice(0, -1);
  try {
    return lines.map((line) => JSON.parse(line) as Event);
  } catch {
    // Something else wrote to the log's descriptor, so its thread counts as not watched.
    return [];
  }
}

/** Goes by time, so that a process number which is used again means its latest holder. */
function link(threads: Thread[]): Thread[] {
  const starts = new Map<string | undefined, { event: Event; starter: Thread }>();
  const processes = new Map<number | undefined, Thread>();
  const roots: Thread[] = [];
  for (const each of threads) {
    const { pid, thread, startedBy } = each.begin;
    const main = thread ? processes.get(pid) : each;
    if (!main) continue;
    processes.set(pid, main);
    const threadKey = (number?: number): string => `${pid} ${main.begin.at} ${number}`;
    const start = starts.get(thread ? threadKey(thread) : startedBy);

    // The thread of a module loader's hooks works for its whole process, and may start before the probe does.
    const loader = thread && (!start || start.event.by === "tool:node");
    const owner = loader ? (start?.starter ?? main) : each;
    for (const event of each.events) {
      if (event.did === "start") starts.set(event.id, { event, starter: owner });
      if (event.did === "thread") starts.set(threadKey(event.thread), { event, starter: owner });
    }
    if (loader) owner.events = [...owner.events, ...each.events].sort((a, b) => a.at - b.at);
    if (start)
      start.event.children = [...(start.event.children ?? []), ...(loader ? [{ ...each, events: [] }] : [each])];
    else if (!loader) roots.push(each);
  }
  return roots;
}

/** These events, and those of all that they started, in the order of time. */
export function withDescendants(events: readonly Event[]): Event[] {
  const all = [...events];
  for (const event of all) for (const child of event.children ?? []) for (const each of child.events) all.push(each);
  return all.sort((a, b) => a.at - b.at);
}

export function toolOf(event: Event): string | undefined {
  return event.by?.startsWith("tool:") ? event.by.slice("tool:".length) : undefined;
}
