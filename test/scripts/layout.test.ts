import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folder } from "../support/folders.js";

function check(files) {
  const words = ["--import", "tsx", "scripts/check-layout.ts", folder(files)];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8" });
  return { status, lines: stdout.trim().split("\n") };
}

test("imports that go the right way pass, whatever comments and strings say", () => {
  const { status } = check({
    "app/mcp/server.ts": 'import "@modelcontextprotocol/sdk/types.js";\nimport "../../tools/run.js";',
    "tools/run.ts": 'import "../src/tree/map.js";',
    "src/tree/map.ts": `import "../project/reader.js";\n// import "node:fs";\nconst text = 'import "node:fs"';`,
    "src/disk/reader.ts": 'import "node:fs";\nimport "../../schemas/config.js";',
  });
  expect(status).toBe(0);
});

test("each kind of breach fails, with its file and line", () => {
  const { status, lines } = check({
    "app/cli/program.ts": 'import type { Tool } from "@modelcontextprotocol/sdk/types.js";',
    "app/main.ts": 'import "../scripts/build.js";',
    "tools/read.ts": '\nimport { readFile } from "fs/promises";',
    "src/a/one.ts": 'export * from "../b/two.js";\nawait import("../../tools/run.js");',
    "src/b/two.ts": 'import "../c/three.js";',
    "src/c/three.ts": 'import "../a/four.js";',
  });
  expect(status).toBe(1);
  expect(lines).toEqual([
    expect.stringMatching(/^app\/cli\/program.ts:1 .* only app\/mcp/),
    expect.stringMatching(/^app\/main.ts:1 imports scripts\/build.js/),
    expect.stringMatching(/^tools\/read.ts:2 .* through src\/disk/),
    expect.stringMatching(/^src\/a\/one.ts:2 imports tools\/run.js/),
    expect.stringMatching(/cycle: src\/a\/one.ts:1 .* src\/b\/two.ts:1 .* src\/c\/three.ts:1/),
  ]);
});

test("a folder with no source does not pass", () => {
  expect(check({}).status).toBe(1);
});
