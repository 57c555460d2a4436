// Who asked, by the call stack: the project's code, a package, or a tool at work for the runner.
"use strict";

const { fileURLToPath } = require("node:url");
const { normalize } = require("node:path");

const RealError = Error;
const { captureStackTrace } = Error;
const DEPTH = 80;

const PROBE = /[\\/]probes[\\/](node[\w-]*|arguments)\.cjs$|[\\/]\.pnp\.[\w.]+$/;
const PACKAGE = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)(.*)/;
/** Vite bundles its settings into a passing file, and runs that. */
const BUNDLED_SETTINGS = /\.timestamp-[\w-]+\.mjs$/;
const WRAPPERS = /^(graceful-fs|fs-extra|universalify|cross-spawn|esbuild|@vitest\/spy|tinyspy|jest-mock)$/;
/** Below such a frame is whoever loaded the module that is running, which is not who asked. */
const EVALUATION = /(^|\.)(_compile|_execModule)$/;

/** Packages that find, compile or report tests, with whatever packages they call. */
const TOOLS = [
  /^(jest-(runtime|resolve|haste-map|config|message-util|changed-files)|babel-jest|ts-jest|@swc\/jest)\//,
  /^(@jest\/(transform|reporters|test-sequencer)|@vitest\/(coverage-\w+|mocker)|tsconfck)\/|^mocha\/(bin|lib\/(cli|nodejs))\//,
  /^(tsx|ts-node|esbuild-register|@swc-node\/register|@babel\/register|(@cspotcode\/)?source-map-support|c8|nyc)\//,
];
/** These also call plugins and tests, so only what they do themselves is a tool's work. */
const RUNNERS =
  /^(vite|vite-node|tinypool|jest-(runner|worker|cli)|@jest\/core)\/|^vitest\/dist\/(chunks|vendor)\/(cli-api|cac|coverage)\b/;
const VITEST_VM = /^vitest\/dist\/(chunks|vendor)\/vm\b/;
const NODE_TOOLS = /^node:internal\/(modules\/|source_map\/|test_runner\/runner|main\/test_runner)/;

const sites = new Map();

/**
 * `by` is "tool:" and a name where a tool asked, else the package that asked, else nothing. `from` holds the project's
 * files on the stack. `resolving` says that the call only serves to resolve links. The stack is taken from below `entry`.
 */
function callerOf(ownPath, entry) {
  let by;
  let settled = false;
  let resolving = false;
  const from = [];
  for (const frame of frames(entry)) {
    const file = frame.getFileName();
    if (!file) continue;
    const site = siteOf(file);
    if (site.probe) continue;
    const own = site.path && (BUNDLED_SETTINGS.test(site.path) ? "." : ownPath(site.path));
    if (own) {
      settled = true;
      if (!from.includes(own)) from.push(own);
    } else if (!settled) {
      const name = frame.getFunctionName() ?? "";
      if (file === "node:fs" && name.includes("realpath")) resolving = true;
      if (site.tool && (EVALUATION.test(name) || (file.endsWith("/module_job") && name.startsWith("run")))) {
        settled = true;
      } else if (site.tool && (by === undefined || (site.tool === "deep" && !frame.isAsync()))) {
        by = `tool:${site.name}`;
        settled = true;
      } else {
        by ??= site.name;
      }
    }
  }
  return { by, from: from.length > 0 ? from : undefined, resolving };
}

function siteOf(file) {
  let site = sites.get(file);
  if (!site) {
    site = describe(file);
    sites.set(file, site);
  }
  return site;
}

function describe(file) {
  if (file.startsWith("node:")) return NODE_TOOLS.test(file) ? { tool: "deep", name: "node" } : {};
  const path = systemPath(file);
  if (PROBE.test(path)) return { probe: true };
  const [, folder, rest] = PACKAGE.exec(path) ?? [];
  const name = folder?.replace("\\", "/");
  if (!name || WRAPPERS.test(name)) return { path };
  const place = name + rest.replaceAll("\\", "/");
  if (VITEST_VM.test(place)) return { path, name: "vitest-vm", tool: "shallow" };
  if (TOOLS.some((tool) => tool.test(place))) return { path, name, tool: "deep" };
  return { path, name, tool: RUNNERS.test(place) ? "shallow" : undefined };
}

/** The path in a module's name, which may be a URL and may have a query. */
function systemPath(name) {
  try {
    return name.startsWith("file:") ? fileURLToPath(name) : normalize(name.replace(/\?[^\\/]*$/, ""));
  } catch {
    return name;
  }
}

function frames(entry) {
  const { prepareStackTrace, stackTraceLimit } = RealError;
  const had = "prepareStackTrace" in RealError;
  try {
    RealError.prepareStackTrace = (_, found) => found;
    RealError.stackTraceLimit = DEPTH;
    const holder = {};
    captureStackTrace(holder, entry);
    // While another stack is being formatted, V8 gives text. Only source map support reads files then.
    return typeof holder.stack === "string" ? [SOURCE_MAPS] : holder.stack;
  } finally {
    if (had) RealError.prepareStackTrace = prepareStackTrace;
    else delete RealError.prepareStackTrace;
    RealError.stackTraceLimit = stackTraceLimit;
  }
}

const SOURCE_MAPS = { getFileName: () => "/node_modules/source-map-support/", getFunctionName: () => "" };

module.exports = { callerOf, systemPath };
