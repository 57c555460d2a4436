// One thread's log: a line of JSON for each event, written at once, so that a killed worker loses nothing.
// src/watch/node/logs.ts describes the events.
"use strict";

// Taken now, since tests mock all of these.
const { existsSync, openSync, readFileSync, realpathSync, unlinkSync, writeSync } = require("node:fs");
const { basename, dirname, isAbsolute, join, resolve, sep } = require("node:path");
const { parse, stringify } = JSON;
const { apply } = Reflect;
const { cwd } = process;
const clock = process.hrtime.bigint;
const realPath = realpathSync.native;

const { callerOf } = require("./node-callers.cjs");
const { inThread } = require("./node-environment.cjs");

const PACKAGES = `${sep}node_modules${sep}`;
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
/** A node_modules below such a folder was written by hand. */
const FIXTURES = /(^|\/)(tests?|specs?|__tests__|_*fixtures?_*|testdata)\/(.*\/)?node_modules\//;
const INSTALLED = /(^|\/)(node_modules|\.yarn)(\/|$)|(^|\/)\.pnp\.[^/]+$/;
/** What `resolve`, which is slow, would take out of a whole path. */
const UNTIDY = /\/\.{0,2}(?:\/|$)/;
const folded = sep === "/" ? (path) => path : (path) => path.toLowerCase();

/** One flag for all logs: in a run within a run, neither may take the other's work for the test's. */
let busy = false;

class Log {
  constructor({ run, startedBy }) {
    this.root = run.root;
    this.folder = run.logs;
    this.id = `${process.pid}-${clock()}`;
    this.written = new Set();
    this.realFolders = new Map();
    this.foreign = new Map();
    /** Called with the system path of each file that is opened, and with each event. */
    this.onOpen = undefined;
    this.onUse = undefined;
    const thread = inThread ? require("node:worker_threads").threadId : 0;
    this.file = join(run.logs, `${this.id}-${thread}.log`);
    this.descriptor = openSync(this.file, "ax");
    this.write({ did: "begin", pid: process.pid, thread, startedBy, script: process.argv[1] });
  }

  /** Replaces a method with one that first shows its arguments to `look`, which may change them. */
  before(owner, name, look, adapt = (result) => result) {
    const original = owner[name];
    if (typeof original !== "function") return;
    const log = this;
    const { [name]: hooked } = {
      [name](...given) {
        log.attempt(look, given);
        return adapt(apply(original, this, given), given);
      },
    };
    for (const key of Reflect.ownKeys(original)) {
      if (key === "prototype" || key === "arguments" || key === "caller") continue;
      Object.defineProperty(hooked, key, Object.getOwnPropertyDescriptor(original, key));
    }
    owner[name] = hooked;
  }

  /** Runs the probe's own work, unseen by its hooks. No fault in it may reach the test. */
  attempt(work, given) {
    if (busy) return;
    busy = true;
    try {
      work(given);
    } catch (error) {
      this.write({ did: "fail", reason: `the probe failed (${error?.message})` });
    } finally {
      busy = false;
    }
  }

  write(event, text = stringify(event)) {
    if (this.descriptor === undefined) return;
    try {
      const line = `{"at":${clock() / 1000n},${text.slice(1)}\n`;
      if (writeSync(this.descriptor, line) < line.length) this.abandon();
    } catch {
      this.abandon();
    }
  }

  /** A log with a gap would pass for the whole story. */
  abandon() {
    this.descriptor = undefined;
    try {
      unlinkSync(this.file);
    } catch {
      // The run is over, and its folder is gone.
    }
  }

  once(event) {
    const key = stringify(event);
    if (this.written.has(key)) return;
    this.written.add(key);
    this.write(event, key);
  }

  /** Logs an access if it is to the project, and says whether it was. */
  use(did, given) {
    if (this.isForeign(given)) return false;
    const paths = this.projectPaths(given, did !== "probe" && did !== "open" && did !== "stat");
    if (paths.length === 0) return false;
    const caller = this.caller();
    for (const path of paths) {
      const event = { did: did === "stat" && caller.resolving ? "probe" : did, path, by: caller.by, from: caller.from };
      this.onUse?.(event);
      // When a folder was listed tells for whom.
      if (did === "list") this.write(event);
      else this.once(event);
    }
    return true;
  }

  /** Most accesses are to other people's packages, so each package is judged once. */
  isForeign(given) {
    const mayBe = typeof given === "string" && given.includes("node_modules") && !given.includes("..");
    const folder = mayBe && PACKAGE_FOLDER.exec(given)?.[0];
    if (!folder || !isAbsolute(folder)) return false;
    if (!this.foreign.has(folder)) this.foreign.set(folder, this.projectPaths(join(folder, "_"), false).length === 0);
    return this.foreign.get(folder);
  }

  /** A new link may lead a known folder elsewhere. */
  forgetFolders() {
    this.realFolders.clear();
    this.foreign.clear();
  }

  caller() {
    return callerOf((file) => this.own(file), Log.prototype.attempt);
  }

  absolute(given) {
    const path = typeof given === "string" ? given : Buffer.from(given).toString();
    if (sep === "/" && path[0] === "/" && !UNTIDY.test(path)) return path;
    const plain = sep === "/" ? path : path.replace(/^\\\\\?\\(UNC\\)?/, (_, share) => (share ? "\\\\" : ""));
    return isAbsolute(plain) ? resolve(plain) : resolve(cwd(), plain);
  }

  /** The path as given and where its links lead, as far as they are the project's. */
  projectPaths(given, whole) {
    const path = this.absolute(given);
    const real = this.real(path, whole);
    const [first, second] = [this.own(path), real === path ? undefined : this.own(real)];
    if (first !== undefined || second !== undefined) return [first, second].filter((each) => each !== undefined);
    const copy = this.copy(real);
    return copy === undefined ? [] : [copy];
  }

  /** Only folders are resolved unless `whole` is set, as their answers can be kept. */
  real(path, whole) {
    const installed = path.includes(PACKAGES) && PACKAGE_FOLDER.exec(path)?.[0];
    if (whole && !installed && existsSync(path)) return realOrSame(path);
    const folder = installed || dirname(path);
    let real = this.realFolders.get(folder);
    if (real === undefined) {
      real = existsSync(folder) ? realOrSame(folder) : folder;
      this.realFolders.set(folder, real);
    }
    if (real === folder) return path;
    return installed ? real + path.slice(folder.length) : join(real, basename(path));
  }

  /** The path from the root, for any path in or at it. */
  inside(path) {
    if (!folded(path).startsWith(folded(this.root))) return undefined;
    if (path.length === this.root.length) return ".";
    if (path[this.root.length] !== sep) return undefined;
    const inner = path.slice(this.root.length + 1);
    return sep === "/" ? inner : inner.replaceAll(sep, "/");
  }

  /** As `inside`, without other people's packages. */
  own(path) {
    const inner = this.inside(path);
    return inner === undefined || (INSTALLED.test(inner) && !FIXTURES.test(inner)) ? undefined : inner;
  }

  /** As `inside`, for a file of an installed copy of one of the project's packages. */
  copy(path) {
    const inner = this.inside(path);
    const name = inner && PACKAGE_FOLDER.exec(path)?.[1].replace("\\", "/");
    return name && this.facts().packages.includes(name) ? inner : undefined;
  }

  /** What is too long for a variable. */
  facts() {
    this.known ??= parse(readFileSync(join(this.folder, "facts.json"), "utf8"));
    return this.known;
  }
}

function realOrSame(path) {
  try {
    return realPath(path);
  } catch {
    return path;
  }
}

module.exports = { Log, realOrSame };
