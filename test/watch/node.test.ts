import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { nodeWatcher } from "../../src/watch/node.js";
import { folder } from "../support/folders.js";
import { project, watch } from "./node-run.js";

const NOTHING = { loaded: [], withImports: [], read: [], listed: [], probed: [], hooksIn: [], mocksBelow: [] };

const HEAD = `const fs = require("node:fs"), cp = require("node:child_process"), assert = require("node:assert");
  const path = require("node:path"), away = fs.mkdtempSync(path.join(process.env.INTENTREE_TEST_SCRATCH, "away-"));
  const node = process.execPath;`;
const FILES = {
  "data.txt": "1",
  "tool.js": 'require("node:fs").readFileSync(__dirname + "/data.txt");',
  "tree/deep/leaf.txt": "",
};

/** What a script is seen to use, as a test file. */
async function seenOf(body, files = {}, prepare = () => {}) {
  const root = project({ ...FILES, ...files, "a.js": `${HEAD} (async () => { ${body} })();` }, { runners: false });
  prepare(root);
  return (await watch(root, "node a.js", ["a.js"])).seen["a.js"];
}

const posix = it.skipIf(process.platform === "win32");

describe("files", () => {
  it("sees every way of reading", async () => {
    const ways = [
      'fs.readFileSync(FILE, "utf8")',
      "fs.readFileSync(Buffer.from(FILE))",
      'fs.readFile(require("node:url").pathToFileURL(FILE), () => {})',
      "await fs.promises.readFile(FILE)",
      'await (await fs.promises.open(FILE, "r+")).close()',
      "fs.createReadStream(FILE).resume()",
      '(await import("node:fs")).readFileSync(FILE)',
      'fs.copyFileSync(FILE, away + "/copy")',
      "await fs.openAsBlob(FILE)",
      "process.loadEnvFile(FILE)",
      "fs.statSync(FILE).size",
      'fs.readFileSync(__dirname + "/tree/.././/" + FILE)',
    ];
    const names = ways.map((_, index) => `way-${index}.txt`);
    const body = ways.map((way, index) => way.replace("FILE", `"${names[index]}"`)).join(";");
    const seen = await seenOf(body, Object.fromEntries(names.map((name) => [name, ""])));
    expect(seen).toEqual({ ...NOTHING, loaded: ["a.js"], read: names.sort() });
  });

  it.each([
    'fs.cpSync("tree", away + "/copy", { recursive: true })',
    'await fs.promises.cp("tree", away + "/copy", { recursive: true })',
  ])("takes a copied folder whole: %s", async (body) => {
    expect(await seenOf(body)).toMatchObject({ read: ["tree/deep/leaf.txt"], listed: ["tree", "tree/deep"] });
  });

  it("sees listings, and what was looked for in vain", async () => {
    const seen = await seenOf(`fs.readdirSync("tree", { recursive: true }); fs.opendirSync(".").closeSync();
      fs.existsSync("data.txt"); try { fs.readFileSync("gone.txt"); } catch {} try { require("./optional"); } catch {}
      await import("./optional.mjs").catch(() => {});`);
    expect(seen).toMatchObject({ listed: [".", "tree", "tree/deep"], read: [] });
    expect(seen.probed).toEqual(expect.arrayContaining(["data.txt", "gone.txt", "optional.js", "optional.mjs"]));
  });

  posix("tells the loader's questions about a module from the test's own, and sees a link on its way", async () => {
    const files = { "plain.mjs": "", "asked.mjs": "", "v1/linked.mjs": "" };
    const body = `await import("./plain.mjs"); await import("./now/linked.mjs");
      await import("./asked.mjs"); await import("./asked.mjs?again"); fs.lstatSync(path.resolve("asked.mjs"), { bigint: true });
      fs.readdirSync(path.resolve("tree"), { recursive: true }); fs.lstatSync(path.resolve("tree/deep/leaf.txt"), { bigint: true });`;
    const seen = await seenOf(body, files, (root) => symlinkSync("v1", join(root, "now")));
    expect(seen.loaded).toEqual(["a.js", "asked.mjs", "plain.mjs", "v1/linked.mjs"]);
    expect(seen.read).toEqual(["asked.mjs", "tree/deep/leaf.txt"]);
    expect(seen.probed).toContain("now");
  });

  it("leaves out what the test made itself, but not what it read first or would read next time", async () => {
    const seen = await seenOf(`fs.writeFileSync("out.txt", ""); fs.readFileSync("out.txt");
      const temp = fs.mkdtempSync("tmp-"); fs.readdirSync(temp); fs.rmSync(temp, { recursive: true });
      fs.writeFileSync("data.txt", fs.readFileSync("data.txt"));
      if (!fs.existsSync("golden.txt")) fs.writeFileSync("golden.txt", "");`);
    expect(seen).toMatchObject({ read: ["data.txt", "golden.txt"], listed: [] });
  });

  posix("follows links into the project, and reports an installed copy of its own package only", async () => {
    const files = {
      "packages/cart/index.js": "",
      "packages/cart/rates.txt": "",
      "packages/tax/package.json": '{"name":"@shop/tax"}',
      "node_modules/@shop/tax/index.js": "",
      "node_modules/other/index.js": "",
      "test/fixtures/node_modules/fake/index.js": "",
    };
    const body = `require("cart"); fs.readFileSync("node_modules/cart/rates.txt"); require("@shop/tax"); require("other");
      require("./test/fixtures/node_modules/fake");
      fs.symlinkSync(path.resolve("tree"), away + "/link"); fs.readFileSync(away + "/link/deep/leaf.txt");`;
    const seen = await seenOf(body, files, (root) => symlinkSync("../packages/cart", join(root, "node_modules/cart")));
    expect(seen.loaded).toEqual([
      "a.js",
      "node_modules/@shop/tax/index.js",
      "packages/cart/index.js",
      "test/fixtures/node_modules/fake/index.js",
    ]);
    expect(seen.read).toEqual(["packages/cart/rates.txt", "tree/deep/leaf.txt"]);
  });
});

describe("processes and threads", () => {
  posix.each([
    'cp.execFileSync(node, ["tool.js"])',
    'cp.fork("tool.js")',
    'cp.execFileSync(node, ["tool.js"], { env: {} })',
    'cp.spawn(node, ["tool.js"], { env: { ...process.env, NODE_OPTIONS: "--no-warnings" } })',
    `cp.execSync("cd tree && A=1 node '../tool.js' > /dev/null 2>&1")`,
    'cp.execSync("npm run -s tool")',
    'new (require("node:worker_threads").Worker)("./tool.js")',
    `cp.spawnSync(node, ["-e", "require('./tool.js'); process.kill(process.pid, 'SIGKILL')"])`,
  ])("follows %s", async (body) => {
    const seen = await seenOf(body, { "package.json": '{"scripts":{"tool":"node tool.js"}}' });
    expect(seen.loaded).toEqual(["a.js", "tool.js"]);
    expect(seen.read).toContain("data.txt");
    expect(seen.blind).toBeUndefined();
  });

  posix("is not blinded by programs that stay clear of the project", async () => {
    const seen = await seenOf(`cp.execFileSync("git", ["init", "-q"], { cwd: away });
      cp.execFileSync("git", ["-C", away, "status"]); cp.execSync("git --version && uname"); cp.execSync("node -v");
      cp.spawnSync("no-such-program");`);
    expect(seen.blind).toBeUndefined();
  });

  posix.each([
    ['cp.execSync("cat data.txt")', "cat"],
    ['cp.execFileSync("cat", [path.resolve("data.txt")], { cwd: away })', "cat"],
    ['cp.execFileSync("cat", [path.relative(away, "data.txt")], { cwd: away })', "cat"],
    ['cp.execFileSync("ls", { cwd: ".." })', "ls"],
    [`cp.execSync('cat "$FILE"', { cwd: away, env: { ...process.env, FILE: path.resolve("data.txt") } })`, "sh"],
    ['cp.execSync("node tool.js $(cat data.txt)")', "sh"],
    ['fs.chmodSync("run.sh", 0o755); cp.execFileSync(path.resolve("run.sh"), { cwd: away })', "run.sh"],
    ['fs.writeFileSync(away + "/s", "cat \'" + __filename + "\'"); cp.execFileSync("sh", ["s"], { cwd: away })', "sh"],
    ['cp.execSync("NODE_OPTIONS= node tool.js")', "NODE_OPTIONS"],
    ['new (require("node:worker_threads").Worker)("./tool.js", { env: {} })', "worker thread"],
    ['try { process.dlopen({}, path.resolve("own.node")); } catch {}', "own.node"],
  ])("is blinded by %s", async (body, cause) => {
    expect((await seenOf(body, { "run.sh": "#!/bin/sh\n" })).blind).toContain(` ${cause}`);
  });

  it("steps aside for the permission model", async () => {
    const flag =
      'process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission"';
    const seen = await seenOf(`cp.execFileSync(node, [${flag}, "-e", "1"], { stdio: "pipe" })`);
    expect(seen.blind).toContain("permission model");
  });
});

describe("steps before the tests", () => {
  const build = 'const fs = require("node:fs"); fs.writeFileSync("out.js", fs.readFileSync("data.txt"));';

  it("tells what a build wrote and from what, and keeps that from the tests' own inputs", async () => {
    const scripts = { pretest: "node build.js && node lint.js", test: "node a.js" };
    const files = { "build.js": build, "lint.js": "", "a.js": 'require("./out.js");' };
    const root = project({ ...FILES, ...files, "package.json": JSON.stringify({ scripts }) }, { runners: false });
    const { seen, made } = await watch(root, "npm test", ["a.js"]);
    expect(seen["a.js"]).toEqual({ ...NOTHING, loaded: ["a.js", "out.js"] });
    expect(made).toMatchObject({ "out.js": { loaded: ["build.js"], read: ["data.txt"] } });
  });

  it("counts a step that has effects beyond the project as set-up", async () => {
    const root = project({ ...FILES, "seed.js": build.replace("out.js", "../database"), "a.js": "" });
    const { seen } = await watch(root, "node seed.js && node a.js", ["a.js"]);
    expect(seen["a.js"]).toMatchObject({ loaded: ["a.js", "seed.js"], read: ["data.txt"] });
  });
});

describe("the probe", () => {
  it("leaves functions, errors, output and a child's own environment as they are", async () => {
    const root = project({
      "a.js": `${HEAD}
        const shape = (module) => Object.entries(module).filter(([, each]) => typeof each === "function")
          .map(([key, each]) => [key, each.name, each.length, Object.getOwnPropertySymbols(each).map(String)]);
        const env = (env) => cp.execFileSync(node, ["-p", "JSON.stringify(process.env)"], { env }).toString();
        let calls = 0;
        for (const name of ["writeSync", "existsSync", "openSync", "realpathSync"]) fs[name] = () => calls++;
        process.cwd = () => calls++;
        fs.readdirSync(".");
        console.log(JSON.stringify([calls, [fs, fs.promises, cp, require("node:vm")].map(shape), env({ A: "1" }),
          env({ NODE_OPTIONS: "--no-warnings" }), process.noDeprecation, Error.stackTraceLimit]));
        assert.deepStrictEqual(JSON.parse(env()), { ...process.env });`,
    });
    const plain = spawnSync("node", ["--pending-deprecation", "a.js"], { cwd: root, encoding: "utf8" });
    const { stdout, stderr, seen } = await watch(root, "node --pending-deprecation a.js", ["a.js"]);
    expect(stdout).toBe(plain.stdout);
    expect(stderr.replace(/node:\d+/g, "")).toBe(plain.stderr.replace(/node:\d+/g, ""));
    expect(seen["a.js"].listed).toEqual(["."]);
  });

  it("keeps the NODE_OPTIONS that were there", async () => {
    const root = project({ "first.js": "", "a.js": "" });
    const { seen } = await watch(root, "node a.js", ["a.js"], { NODE_OPTIONS: "--require ./first.js" });
    expect(seen["a.js"].loaded).toEqual(["a.js", "first.js"]);
  });

  it("serves a run within a run, and hides nothing from the outer one", async () => {
    const root = project({ "inner/package.json": "{}", "inner/b.js": 'require("./c.js");', "inner/c.js": "" });
    const inner = new Project(join(root, "inner"));
    const run = { command: "node b.js", cwd: ".", env: {}, logs: folder(), watching: true };
    const added = JSON.stringify(await nodeWatcher.start(inner, run));
    const body = `${HEAD} cp.execSync("node b.js", { cwd: "inner", env: { ...process.env, ...${added} } });`;
    await new Project(root).write("a.js", body);
    expect((await watch(root, "node a.js", ["a.js"])).seen["a.js"].loaded).toEqual([
      "a.js",
      "inner/b.js",
      "inner/c.js",
    ]);
    const { byFile } = await nodeWatcher.finish(inner, run, ["b.js"]);
    expect([...byFile.get("b.js").loaded]).toEqual(["b.js", "c.js"]);
  });

  it("is not loaded when watching is off, and then nothing counts as watched", async () => {
    const subject = new Project(project({}));
    const run = { command: "node a.js", cwd: ".", env: {}, logs: folder(), watching: false };
    expect(await nodeWatcher.start(subject, run)).toEqual({});
    expect((await nodeWatcher.finish(subject, run, ["a.js"])).byFile.size).toBe(0);
  });
});
