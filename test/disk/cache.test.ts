import { readdirSync, utimesSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { factsOf, factsOfBytes } from "../../src/code/facts.js";
import { shardFor } from "../../src/disk/cache/derived.js";
import { pruneCache, readCacheFile, writeCacheFile } from "../../src/disk/cache/files.js";
import { Project } from "../../src/disk/project.js";
import { runTool } from "../../tools/run.js";
import { folder, spec, write } from "../support/folders.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

it("drops what was not used for a month, and then the least recently used until the rest fits", () => {
  const home = folder({ "intentree/notes.txt": "Not ours." });
  vi.stubEnv("XDG_CACHE_HOME", home);
  const ages = { "old/a": 40, "kept/b": 3, "kept/c": 2, "kept/d": 1 };
  for (const [name, days] of Object.entries(ages)) {
    writeCacheFile(name, ["x".repeat(1000)]);
    const then = new Date(Date.now() - days * 86_400_000);
    utimesSync(join(home, `intentree/${name}.cache`), then, then);
  }
  const left = () => readdirSync(join(home, "intentree"), { recursive: true }).sort().join(" ").replaceAll("\\", "/");
  utimesSync(join(home, "intentree/pruned"), 0, 0);
  writeCacheFile("new", []);
  expect(left()).toBe("kept kept/b.cache kept/c.cache kept/d.cache new.cache notes.txt pruned");
  pruneCache(2500);
  expect(left()).toBe("kept kept/c.cache kept/d.cache new.cache notes.txt pruned");
  expect(readCacheFile("kept/d")).toEqual(["x".repeat(1000)]);
});

it("does not keep a parse that was stopped", async () => {
  const root = folder({ "a.js": "function f() { return 1; }\n".repeat(2000) });
  let clock = 0;
  const starved = vi.spyOn(performance, "now").mockImplementation(() => (clock += 6000));
  expect(await factsOf(new Project(root), "a.js")).toMatchObject({ message: expect.stringMatching(/a\.js.*stopped/) });
  starved.mockRestore();
  expect(Object.keys((await factsOf(new Project(root), "a.js")).symbols)).toEqual(["f"]);
});

it.skipIf(availableParallelism() < 2)("is filled by other threads when a call has much to parse", async () => {
  const text = (at) => `export function f${at}() { return ${at}; }\n// ${"x".repeat(30_000)}\n`;
  const root = folder(Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`src/${100 + at}.ts`, text(at)])));
  const project = new Project(root);
  for (let at = 0; at < 20; at++) {
    await factsOf(project, `src/${100 + at}.ts`);
    await new Promise(setImmediate);
  }
  const last = await vi.waitUntil(() => shardFor(root, "facts", "src/129.ts").get("src/129.ts"), { timeout: 60_000 });
  expect(last.value).toEqual(await factsOfBytes("src/129.ts", Buffer.from(text(29))));
});

it("gives a later page without the call's work, until a file that it read has changed", async () => {
  const root = folder(
    Object.fromEntries(Array.from({ length: 150 }, (_, at) => [`m${at}/.aide`, spec({ scope: "elsewhere" })])),
  );
  await new Promise((resolve) => setTimeout(resolve, 150));
  const validate = (cursor) => runTool("aide_validate", { rule: "scope-mismatch", cursor }, { roots: { given: root } });
  const { cursor } = (await validate()).data;
  const derive = vi.spyOn(Project.prototype, "derive");
  expect((await validate(cursor)).data.findings.length).toBeGreaterThan(0);
  expect(derive).not.toHaveBeenCalled();
  write(root, { "m7/.aide": spec({ scope: "m7" }) });
  expect((await validate(cursor)).error.code).toBe("stale_cursor");
});
