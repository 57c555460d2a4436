import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { folder, write } from "./support/folders.js";
import { cli } from "./support/product.js";

it("this repository's specs hold its layers apart", () => {
  const root = folder();
  for (const path of [".aide/intent.aide", "app", "tools", "src", "schemas", "package.json"])
    cpSync(fileURLToPath(new URL(`../${path}`, import.meta.url)), join(root, path), { recursive: true });
  const violations = () =>
    JSON.parse(cli(root, ["check", "--json"]).stdout)
      .data.problems.filter((problem) => problem.rule === "boundary-violation")
      .map(({ path, line }) => `${path}:${line}`);
  expect(violations()).toEqual([]);

  write(root, {
    "src/code/upward.ts": '\nimport "../anchor/proof.js";',
    "src/tree/upward.ts": 'import "@modelcontextprotocol/sdk/types.js";',
    "tools/upward.ts": 'import "../app/main.js";',
  });
  expect(violations()).toEqual(["src/code/upward.ts:2", "src/tree/upward.ts:1", "tools/upward.ts:1"]);
});
