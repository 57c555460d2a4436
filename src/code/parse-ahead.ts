// When a call has much to parse, other threads fill the cache with what it is likely to ask for next. The call never
// waits for them, so a thread that is slow, fails or runs out of memory changes no answer.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { shardFor } from "../disk/cache/derived.js";
import { packageFile } from "../disk/installation.js";
import { Project } from "../disk/project.js";
import { sameStamp } from "../disk/stamp.js";
import { languageOf } from "./languages.js";

/** Work is counted in bytes, and a file costs about this many besides its own. */
const FILE_COST = 1000;
/** About the work that a thread takes to start. */
const WORTH_A_THREAD = 300_000;
const BATCH = 60_000;
/** The call looks for answers only now and then, and between two files. */
const BATCHES_AHEAD = 4;
const MAX_THREADS = 6;
/** A larger file is left to the call, so that a thread's heap stays small. */
const MAX_FILE = 300_000;
/** A call that has asked for nothing in this time has ended, or gone on to other work. */
const IDLE_MS = 1000;

/** Each path with its entry for the cache, as JSON. */
export type Parsed = [path: string, json: string][];

const calls = new WeakMap<Project, ParseAhead>();

/** Tells of a file whose facts a call asks for, and of the bytes that it had to parse for them. */
export function noteParse(project: Project, path: string, bytes: number | undefined): void {
  if (bytes !== undefined && !calls.has(project)) calls.set(project, new ParseAhead(project));
  calls.get(project)?.note(path, bytes);
}

class ParseAhead {
  private work = 0;
  private askedAt = 0;
  private threads = 0;
  private readonly tops = new Set<string>();
  /** A call mostly goes in the order of a walk, so the threads start from the other end. */
  private readonly waiting: string[] = [];

  constructor(private readonly project: Project) {}

  note(path: string, bytes: number | undefined): void {
    this.askedAt = performance.now();
    if (bytes === undefined || !languageOf(path)) return;
    this.work += bytes + FILE_COST;
    if (this.work < WORTH_A_THREAD || availableParallelism() < 2) return;
    const top = path.slice(0, path.indexOf("/") + 1);
    if (!this.tops.has(top)) void this.add(top).catch(() => {});
    else if (this.threads === 0 && this.waiting.length > 0) this.start();
  }

  /** Code in a top folder that the call has not entered, such as a website, may never be asked for. */
  private async add(top: string): Promise<void> {
    this.tops.add(top);
    // A view of its own keeps these reads out of the call's trace.
    const view = new Project(this.project.root, { signal: this.project.control.signal });
    const files = top === "" ? view.list(".").files : await view.walk(top.slice(0, -1));
    for (const path of files) if (languageOf(path)) this.waiting.push(path);
  }

  private start(): void {
    this.work = 0;
    const wanted = Math.min(availableParallelism() - 1, MAX_THREADS, Math.ceil(this.waiting.length / 100));
    for (; this.threads < wanted; this.threads++) {
      try {
        this.run(new Worker(packageFile("dist/parse-thread.js"), { ...THREAD, workerData: this.project.root }));
      } catch {
        this.waiting.length = 0;
      }
    }
  }

  private run(thread: Worker): void {
    let open = 0;
    const feed = (): void => {
      for (; open < BATCHES_AHEAD; open++) {
        const batch = this.nextBatch();
        if (batch.length === 0) break;
        thread.postMessage(batch);
      }
      if (open === 0) void thread.terminate();
    };
    thread.on("message", (parsed: Parsed) => {
      for (const [path, json] of parsed) shardFor(this.project.root, "facts", path).setJson(path, json);
      open--;
      feed();
    });
    thread.on("error", () => this.waiting.splice(0));
    thread.on("exit", () => this.threads--);
    thread.unref();
    feed();
  }

  private nextBatch(): string[] {
    const batch: string[] = [];
    if (performance.now() - this.askedAt > IDLE_MS) return batch;
    for (let size = 0; size < BATCH && this.waiting.length > 0; ) {
      const path = this.waiting.pop() as string;
      const [stat, known] = [this.project.entry(path), shardFor(this.project.root, "facts", path).get(path)];
      if (typeof stat === "string" || stat.size > MAX_FILE || (known && sameStamp(known, stat))) continue;
      batch.push(path);
      size += stat.size + FILE_COST;
    }
    return batch;
  }
}

const THREAD = { resourceLimits: { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 16 } };
