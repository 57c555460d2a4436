// Logs what is opened, listed, looked for and written.
"use strict";

const fs = require("node:fs");
const { dirname, resolve } = require("node:path");
const { fileURLToPath } = require("node:url");

const { existsSync } = fs;
const { O_WRONLY, O_TRUNC, O_EXCL } = fs.constants;
const { isView } = ArrayBuffer;

/** What each function of the binding does with its paths, in their order. */
const USES = {
  access: ["probe"],
  existsSync: ["probe"],
  readlink: ["probe"],
  realpath: ["probe"],
  stat: ["stat"],
  copyFile: ["copy", "write"],
  link: ["copy", "write"],
  rename: ["copy", "write"],
  cpSyncCheckPaths: ["copy"],
  cpSyncOverrideFile: ["copy", "write"],
  cpSyncCopyDir: ["copy"],
  mkdtemp: ["temp"],
};
/** These take no path, or learn nothing of the project from it. A function in neither list counts as reading. */
const IDLE =
  /^([A-Z].*|close|read|readBuffers|f(data)?sync|fstat|ftruncate|[fl]?(chmod|chown|utimes)|rmdir|rmSync|unlink|statfs|internalModuleReadJSON|getFormatOfExtensionlessFile|legacyMainResolve)$/;

const isPath = (value) => typeof value === "string" || isView(value);

function watchFiles(log, binding) {
  const use = (did, path) => {
    if (!log.use(did, path) && did === "write") note("outside");
  };

  /** Notes, once, an effect that the project's code or a plain package has beyond the project. */
  const noted = new Set();
  const note = (did) => {
    if (noted.has(did) || log.caller().by?.startsWith("tool:")) return;
    noted.add(did);
    log.write({ did });
  };
  log.onNewTest = () => noted.clear();

  const open = (path, flags) => {
    if (!isPath(path)) return;
    if (flags & (O_TRUNC | O_EXCL)) return use("write", path);
    if (flags & O_WRONLY) return use("append", path);
    if (typeof path === "string") log.onOpen?.(path);
    use("open", path);
  };

  /** A native program could learn the project's place from a file that names it. */
  const wrote = (data) => {
    if (noted.has("leak") || !isPath(data)) return;
    const text = typeof data === "string" ? data : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    // The log of a run within this run is no message to a program.
    if (text.includes(log.root) && !(typeof data === "string" && data.startsWith('{"at":'))) note("leak");
  };
  const wroteTo = ([descriptor, data]) => descriptor > 2 && wrote(data);

  // Node's loader looks a module up, and the first time goes on to ask whether it is a link. Taking a stack for each of
  // these would be half of our cost, and they tell nothing: the module is opened next, and a link is read.
  const found = new Set();
  let justFound;
  let hasListed = false;
  const lookedUp = (kind, given) => {
    const path = given.find(isPath);
    // A recursive listing asks in the same way, so after one the asker may not be the loader.
    const tells = kind < 0 || hasListed;
    justFound = tells || found.has(path) ? undefined : path;
    if (!tells) found.add(path);
    else if (path !== undefined) log.attempt(() => log.use("probe", path));
    return kind;
  };
  log.before(binding, "internalModuleStat", () => {}, lookedUp);

  const special = {
    lstat: ([path, bigint]) => {
      if (bigint && path === justFound) justFound = undefined;
      else if (isPath(path)) use("stat", path);
    },
    readdir: ([path]) => {
      if (isPath(path) && log.use("list", path)) hasListed = true;
    },
    open: ([path, flags]) => open(path, flags),
    openFileHandle: ([path, flags]) => open(path, flags),
    readFileUtf8: ([path, flags]) => open(path, flags),
    writeFileUtf8: ([path, data, flags]) => {
      open(path, flags);
      wrote(data);
    },
    writeString: wroteTo,
    writeBuffer: wroteTo,
    writeBuffers: ([descriptor, chunks]) => {
      for (const chunk of chunks) wroteTo([descriptor, chunk]);
    },
    mkdir: ([path]) => {
      const folder = log.absolute(path);
      if (log.own(folder) !== undefined && !existsSync(folder)) log.use("mkdir", folder);
    },
    symlink: ([target, path]) => {
      log.forgetFolders();
      const leadsTo = resolve(dirname(log.absolute(path)), target.toString());
      if (log.use("stat", leadsTo)) note("leak");
    },
  };

  for (const name of Object.keys(binding)) {
    if (IDLE.test(name) || name === "internalModuleStat") continue;
    const uses = USES[name] ?? ["copy"];
    const plain = (given) => {
      let next = 0;
      for (const value of given) if (next < uses.length && isPath(value)) use(uses[next++], value);
    };
    log.before(binding, name, special[name] ?? plain);
  }

  // These reach the disk through other bindings, which cannot be had.
  const named = (did, fallback) => (given) => {
    const path = given[0] ?? fallback;
    if (isPath(path) || path?.href) log.use(given[1]?.recursive ? "copy" : did, path.href ? fileURLToPath(path) : path);
  };
  for (const name of ["opendir", "opendirSync"]) log.before(fs, name, named("list"));
  log.before(fs.promises, "opendir", named("list"));
  log.before(fs, "openAsBlob", named("open"));
  log.before(process, "loadEnvFile", named("open", ".env"));
  log.attempt(() => {
    for (const [index, flag] of process.execArgv.entries()) {
      const match = /^--(?:env-file(?:-if-exists)?|experimental-config-file)(?:=(.*))?$/.exec(flag);
      if (match) log.use("open", match[1] ?? process.execArgv[index + 1]);
    }
  });
}

module.exports = { watchFiles };
