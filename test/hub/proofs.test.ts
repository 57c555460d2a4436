import { expect, test } from "vitest";
import { folder, write } from "../support/folders.js";
import { canonicalPack, hubServer } from "./fixtures.js";

const at = await hubServer();

test("verify believes a bound test's result over the cell", async () => {
  const root = folder({
    "lib/package.json": '{"name":"lib"}',
    "lib/index.js": "export const total = () => 0;\n",
    "lib/index.test.js": 'import { total } from "./index.js";\ntest("never negative", () => total());\n',
    ...canonicalPack("cart", [{ id: "cart.total", invariant: "Never negative." }]),
  });
  const { artifact, server } = at(root);
  const anchor = (input) => server.call("aide_anchor", { root, ...input });
  const record = async (outcome) => {
    // A report has to be newer than the files that it speaks of.
    await new Promise((resume) => setTimeout(resume, 50));
    const testCase = `<testcase name="never negative" file="lib/index.test.js">${outcome}</testcase>`;
    write(root, { "report.xml": `<testsuite>${testCase}</testsuite>` });
    await anchor({ operation: "record", reports: ["report.xml"] });
  };
  const pack = "lib";
  await artifact("scan");
  await artifact("link", { pack, canonical: "cart" });
  await artifact("set", { pack, id: "cart.total", cells: { impl: "done", tests: "no" } });
  await anchor({ operation: "bind", pack, promise: "cart.total", tests: ["lib/index.test.js::never negative"] });
  expect((await artifact("verify", { pack })).entries).toMatchObject([{ tier: 3, proof: "unrun" }]);

  await record("");
  expect((await artifact("verify", { pack, strict: true })).entries).toEqual([]);

  await artifact("set", { pack, id: "cart.total", cells: { tests: "yes" } });
  await record("<failure/>");
  const { details } = await artifact.fail("verify", { pack, strict: true });
  expect(details.entries).toMatchObject([{ tier: 1, proof: "failing" }]);

  await anchor({ operation: "accept", pack, promise: "cart.total", note: "Fixed in the next release." });
  expect((await artifact("verify", { pack, strict: true })).entries).toMatchObject([{ accepted_drift: true }]);
});
