// A project whose one promise is proven by a recorded report, through the engine in this process.
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { runTool } from "../../tools/run.js";
import { folder, spec, write } from "../support/folders.js";
import { later } from "./shop.js";

/** `links` maps a path to what it leads to. `home` is the spec's folder, and `test` its bound file. */
export async function bound(files = {}, { home = "cart", test = "cart/cart.test.js", links = {}, name = "sums" } = {}) {
  const root = folder({
    "package.json": '{"name":"shop","version":"1.0.0"}',
    ".gitignore": "node_modules\ndist\ngenerated\n.env\n",
    [`${home}/.aide`]: spec({ undesired: [] }),
    "cart/cart.js": "export const total = 1;",
    "cart/cart.test.js": 'import "./cart.js";\ntest("sums", () => {});',
    "mail/mail.js": "export const subject = 1;",
    ...files,
  });
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    symlinkSync(join(root, target), join(root, path), "junction");
  }
  const call = async (tool, input) => {
    const { data, error } = await runTool(tool, input, { roots: { given: root } });
    expect(error).toBeNull();
    return data;
  };
  await call("aide_anchor", { operation: "bind", spec: home, promise: "desired[0]", tests: [`${test}::${name}`] });
  const recordAgain = () => call("aide_anchor", { operation: "record", reports: ["report.xml"] });
  return {
    root,
    call,
    recordAgain,
    async record(report = `<testsuite><testcase file="${test}" name="sums"/></testsuite>`) {
      await later();
      write(root, { "report.xml": report });
      return recordAgain();
    },
    async change(changes) {
      await later();
      write(root, changes);
    },
    promise: async () => (await call("aide_anchor", { spec: home })).promises[0],
  };
}

export async function proven(files, options) {
  const project = await bound(files, options);
  await project.record();
  expect(await project.promise()).toMatchObject({ proof: "proven", basis: "assumed" });
  return project;
}
