// Logs the code that runners evaluate themselves, and where one test file ends and the next begins.
// What Node's own loaders read is seen by node-files.cjs.
"use strict";

const Module = require("node:module");
const vm = require("node:vm");
const { isAbsolute, resolve } = require("node:path");
const { systemPath } = require("./node-callers.cjs");

const { apply, construct } = Reflect;

/** What Vite makes of `import text from "./a.js?raw"`. Before version 4, Vitest drops the query from the name. */
const TEXT_MODULE = /(__vite_ssr_exports__\.default|__vite_ssr_export_default__) = "/;
const VITE_IMPORT = "__vite_ssr_dynamic_import__";
const JEST_RESOLVER = /[\\/]jest-resolve[\\/]build[\\/]index\.js$/;
const MOCHA_SUITE = /[\\/]mocha[\\/]lib[\\/]suite\.c?js$/;
/** Addons that work on what they are given, and open no file of the project. */
const SELF_CONTAINED =
  /[\\/]node_modules[\\/](@rollup|@swc|@unrs|@oxc-\w+|@node-rs|@msgpackr-extract|lightningcss[\w-]*|fsevents|bcrypt|argon2|bufferutil|utf-8-validate|tree-sitter[\w-]*)[\\/]/;

function watchModules(log) {
  const evaluate = (code, options) => {
    const name = typeof options === "string" ? options : (options?.filename ?? options?.identifier);
    if (typeof name !== "string") return;
    const path = systemPath(name);
    if (!isAbsolute(path)) return;
    log.use("run", path);
    if (/[?&](raw|inline|url)\b/.test(name) || TEXT_MODULE.test(code)) log.use("text", path);
  };
  const newTest = () => {
    log.written.clear();
    log.onNewTest();
    log.write({ did: "context" });
  };

  log.before(vm, "runInThisContext", ([code, options]) => evaluate(code, options), watchImports(log, 1));
  const contexts = new WeakSet();
  log.before(
    vm,
    "runInContext",
    ([code, context, options]) => {
      if (context?.__vitest_worker__ && !contexts.has(context)) {
        contexts.add(context);
        newTest();
      }
      evaluate(code, options);
    },
    watchImports(log, 2),
  );

  let inJest = false;
  const watchJest = () => {
    inJest = true;
    // From version 30 on, its resolver is native.
    for (const file of Object.keys(Module._cache).filter((each) => JEST_RESOLVER.test(each))) {
      const resolver = Module._cache[file].exports.default?.prototype ?? {};
      log.before(resolver, "_throwModNotFoundError", ([importer, name]) => lookFor(log, importer, name));
    }
    log.before(vm, "compileFunction", ([code, , options]) => evaluate(code, options));
    for (const name of ["Script", "SourceTextModule"].filter((each) => vm[each])) {
      vm[name] = new Proxy(vm[name], {
        construct(target, given, derived) {
          log.attempt(() => evaluate(given[0], given[1]));
          return construct(target, given, derived);
        },
      });
    }
  };

  let mochaSuite;
  log.onOpen = (path) => {
    if (MOCHA_SUITE.test(path)) mochaSuite = path;
    const name = path.includes(".timestamp-") && /([^\\/]+)\.timestamp-/.exec(path)?.[1];
    if (name) log.once({ did: "settings", name });
  };
  log.onUse = ({ did, by }) => {
    // Jest's first step for each test file is to read it.
    if (did === "open" && by === "tool:jest-runner") {
      if (!inJest) watchJest();
      newTest();
    }
    const Suite = mochaSuite && Module._cache[mochaSuite]?.loaded && Module._cache[mochaSuite].exports;
    if (Suite) {
      mochaSuite = undefined;
      watchRootHooks(log, (Suite.Suite ?? Suite).prototype);
    }
  };

  watchFailedRequires(log);
  log.before(process, "dlopen", ([, file]) => {
    const path = log.absolute(file);
    log.use("open", path);
    if (!SELF_CONTAINED.test(path))
      log.write({ did: "addon", path: log.inside(path) ?? path, from: log.caller().from });
  });
}

/** Vite 8 resolves in native code, so an `import()` that finds nothing shows only where a module asks for it. */
function watchImports(log, optionsAt) {
  return (evaluated, given) => {
    const [code, file] = [given[0], given[optionsAt]?.filename];
    if (typeof evaluated !== "function" || !file || !code.includes(`${VITE_IMPORT}(`)) return evaluated;
    const index = /^'use strict';async \((.*?)\)/.exec(code)?.[1].split(",").indexOf(VITE_IMPORT) ?? -1;
    if (index < 0) return evaluated;
    return (...values) => {
      const load = values[index];
      values[index] = (name, ...rest) => {
        log.attempt(() => lookFor(log, systemPath(file), name));
        return load(name, ...rest);
      };
      return evaluated(...values);
    };
  };
}

function lookFor(log, importer, name) {
  if (typeof name !== "string" && !name?.href) return;
  const path = systemPath(String(name));
  if (isAbsolute(path) || String(name).startsWith(".")) log.use("import", resolve(importer, "..", path));
}

/** A hook outside any `describe` runs for the tests of every file. */
function watchRootHooks(log, suite) {
  const create = suite._createHook;
  if (!create) return;
  suite._createHook = function _createHook(...given) {
    if (this.root) log.attempt(() => log.once({ did: "hook", from: log.caller().from }));
    return apply(create, this, given);
  };
  log.write({ did: "mocha" });
}

/** Node 20 looks for a required file through a function that it took before the probe came. */
function watchFailedRequires(log) {
  const find = Module._findPath;
  Module._findPath = function _findPath(request, folders, ...rest) {
    const found = apply(find, this, [request, folders, ...rest]);
    if (!found) {
      log.attempt(() => {
        const endings = Object.keys(Module._extensions);
        for (const folder of isAbsolute(request) ? [request] : (folders ?? [])) {
          const base = resolve(log.absolute(folder), request);
          for (const ending of ["", ...endings, ...endings.map((each) => `/index${each}`)]) {
            log.use("probe", base + ending);
          }
        }
      });
    }
    return found;
  };
}

module.exports = { watchModules };
