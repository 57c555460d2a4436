import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { folder, snapshot, spec } from "../support/folders.js";
import { bin, cli } from "../support/product.js";
import { locksIn } from "./processes.js";

const files = {
  "a/.aide": spec(),
  "a/a.ts": "export const a = 1;\n",
  "a/plan.aide": `- [ ] a\n\n${"More words.\n".repeat(500)}`,
};
const TICK = ["work", "tick", "a", "1", "--json"];

describe.skipIf(process.platform === "win32")("a disk that refuses", () => {
  it("for being full gives a clear error, keeps the old file, and leaves nothing behind", () => {
    const root = folder(files);
    const words = ["-c", 'ulimit -f 2 && exec "$@"', "sh", process.execPath, bin, ...TICK];
    const { status, stdout } = spawnSync("sh", words, { cwd: root, encoding: "utf8" });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).error).toMatchObject({ code: "write_failed", message: expect.stringContaining("full") });
    expect([snapshot(root), locksIn(root)]).toEqual([files, []]);
    expect(cli(root, TICK).status).toBe(0);
  });

  /** No permission stops root, so there the CLI runs as nobody, from a copy that nobody can read. */
  function unprivileged(root) {
    const copy = folder();
    for (const name of ["dist", "canonical", "package.json"]) {
      cpSync(join(dirname(bin), "..", name), join(copy, name), { recursive: true });
    }
    for (const path of [process.env.INTENTREE_TEST_SCRATCH, copy, root]) chmodSync(path, 0o755);
    const user = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
    const options = { cwd: root, encoding: "utf8", ...user };
    return (words) =>
      JSON.parse(spawnSync(process.execPath, [join(copy, "dist/intentree.js"), ...words], options).stdout);
  }

  function restrict(path, mode) {
    chmodSync(path, mode);
    onTestFinished(() => chmodSync(path, 0o755));
  }

  it("to write gives a clear error, and can still be read", () => {
    const root = folder(files);
    const run = unprivileged(root);
    restrict(join(root, "a"), 0o555);
    for (const words of [TICK, ["scaffold", "a", "both", "--json"], ["scaffold", "a/new", "intent", "--json"]]) {
      expect(run(words).error).toMatchObject({ code: "write_failed", hint: expect.stringContaining("writable") });
    }
    expect(run(["discover", "a", "--json"]).data.stage).toBe("build");
    expect(snapshot(root)).toEqual(files);
  });

  it("to read governed code gives drift that names the file, and no seal", () => {
    const root = folder(files);
    cli(root, ["anchor", "seal", "a", "--note", "Reviewed."]);
    const run = unprivileged(root);
    restrict(join(root, "a/a.ts"), 0o000);
    expect(run(["anchor", "a", "--json"]).data.drift).toMatchObject({
      state: "code-changed",
      changes: [{ name: "a/a.ts", unreadable: expect.stringContaining("EACCES") }],
    });
    expect(run(["anchor", "seal", "a", "--note", "Again.", "--json"]).error.code).toBe("read_failed");
  });

  it("to read a spec or a folder gives a finding, and the scan goes on", () => {
    const root = folder({ ...files, "b/.aide": spec(), "c/.aide": spec() });
    const run = unprivileged(root);
    restrict(join(root, "a/.aide"), 0o000);
    restrict(join(root, "b"), 0o000);
    const { findings } = run(["validate", "--json"]).data;
    expect(findings.map(({ rule, path }) => `${rule} ${path}`)).toEqual([
      "parse-error a/.aide",
      "unreadable-folder b",
      "orphaned-spec c/.aide",
    ]);
    expect(run(["read", "a", "--json"]).error.code).toBe("read_failed");
  });
});

describe("a cache", async () => {
  const specs = Array.from({ length: 60 }, (_, at) => [`m${at}/.aide`, spec({ description: `Module ${at}.` })]);
  const root = folder(Object.fromEntries(specs));
  // Only a file that has been still for a moment is trusted by its stamp.
  await setTimeout(200);
  const discover = (cache) => cli(root, ["discover", ".", "--json"], { env: { XDG_CACHE_HOME: cache } }).stdout;
  const cache = folder();
  const expected = discover(cache);
  const stored = readdirSync(cache, { recursive: true })
    .map((path) => join(cache, path))
    .filter((path) => statSync(path).isFile())
    .map((path) => [path, readFileSync(path, "utf8")]);

  it.each([
    ["whole", (text) => text],
    ["cut off", (text) => text.slice(0, text.length / 2)],
    ["empty", () => ""],
    ["altered but well-formed", (text) => text.replaceAll("Module", "Mangle")],
  ])("that is %s changes no answer", (_, damage) => {
    expect(stored.some(([, text]) => text.includes("Module 59."))).toBe(true);
    for (const [path, text] of stored) writeFileSync(path, damage(text));
    expect(discover(cache)).toBe(expected);
  });

  it("that cannot be written changes no answer", () => {
    expect(discover(join(folder({ file: "" }), "file"))).toBe(expected);
  });
});
