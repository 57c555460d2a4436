// Windows is stood in for: the file system is the real one, but refuses as Windows does while a file is open.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { afterEach, expect, it, vi } from "vitest";
import { Project } from "../../src/disk/project.js";
import { folder } from "../support/folders.js";

const platform = process.platform;
afterEach(() => {
  Object.defineProperty(process, "platform", { value: platform });
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

function refuse(system, name, code, times) {
  Object.defineProperty(process, "platform", { value: system });
  vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  const real = fs[name];
  let left = times;
  const spy = vi.spyOn(fs, name).mockImplementation((...given) => {
    if (left-- > 0) throw Object.assign(new Error(code), { code });
    return real(...given);
  });
  syncBuiltinESMExports();
  return spy;
}
const contents = (root) =>
  Object.fromEntries(fs.readdirSync(root).map((name) => [name, fs.readFileSync(`${root}/${name}`, "utf8")]));

it.each([
  ["a write", "renameSync", "EPERM", (project) => project.write("a", "new"), { a: "new" }],
  ["a write", "rmSync", "EBUSY", (project) => project.write("a", "new"), { a: "new" }],
  ["a write", "openSync", "EACCES", (project) => project.write("a", "new"), { a: "new" }],
  ["taking the lock", "mkdirSync", "EPERM", (project) => project.write("a", "new"), { a: "new" }],
  ["a move", "renameSync", "EBUSY", (project) => project.move("a", "b"), { b: "old" }],
  ["a removal", "rmSync", "EPERM", (project) => project.remove("a"), {}],
])("%s outlasts %s giving %s", async (_, name, code, change, after) => {
  const root = folder({ a: "old" });
  const spy = refuse("win32", name, code, 3);
  await change(new Project(root));
  expect(spy.mock.calls.length).toBeGreaterThan(3);
  expect(contents(root)).toEqual(after);
});

it("a file that stays open is left as it was, and the cause is named", async () => {
  const root = folder({ a: "old" });
  refuse("win32", "renameSync", "EPERM", Number.POSITIVE_INFINITY);
  await expect(new Project(root).write("a", "new")).rejects.toThrow("open in another program");
  expect(contents(root)).toEqual({ a: "old" });
});

it("on other systems a refusal is final", async () => {
  const root = folder({ a: "old" });
  const spy = refuse("linux", "renameSync", "EPERM", 1);
  await expect(new Project(root).write("a", "new")).rejects.toMatchObject({ code: "write_failed" });
  expect(spy).toHaveBeenCalledTimes(1);
});
