import { chmodSync, existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { bind, seal } from "../../src/anchor/locks/edits.js";
import { allSubjects } from "../../src/anchor/promises/subject.js";
import { recordReports } from "../../src/anchor/runs/record.js";
import { incrementally, remembered } from "../../src/disk/cache/remembered.js";
import { Project } from "../../src/disk/project.js";
import { projectStatus, statusOf } from "../../src/status/status.js";
import { artifactPack, canonicalPack } from "../hub/fixtures.js";
import { folder, read, spec, write } from "../support/folders.js";

const test = (from) => `import test from "node:test";\nimport { f } from "${from}";\ntest("works", () => f());\n`;
const FILES = {
  "package.json": '{ "name": "shop", "type": "module" }',
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@tax": ["./tax/tax.ts"] } } }',
  ".aide/intent.aide": spec(),
  "cart/.aide": spec({ scope: "cart" }),
  "cart/cart.ts": 'import { rate } from "@tax";\nimport "./lines";\nexport function f() { return rate; }\n',
  "cart/lines/index.ts": 'import "../cart.js";\nexport const lines = "data/rates.json";\n',
  "cart/cart.test.ts": test("./cart.js"),
  "tax/.aide": spec({ scope: "tax" }),
  "tax/tax.ts": "export const rate = 1;\nexport function f() { return 1; }\n",
  "tax/tax.test.ts": test("./tax.js"),
  "data/rates.json": "[1]",
  "mail/.aide": spec({ scope: "mail" }),
  "mail/pyproject.toml": '[project]\nname = "mail"\n',
  "mail/send.py": "import queue_up\n\ndef f():\n    return 1\n",
  "mail/queue_up.py": "def g():\n    return 2\n",
  "mail/test_send.py": "import send\n\ndef test_works():\n    assert send.f()\n",
  "ship/.aide": spec({ scope: "ship" }),
  "ship/go.mod": "module ship\n",
  "ship/ship.go": "package ship\n\nfunc F() int { return 1 }\n",
  "ship/ship_test.go": 'package ship\n\nimport "testing"\n\nfunc TestWorks(t *testing.T) { F() }\n',
  "openspec/specs/tax/spec.md": "## Requirements\n### Requirement: Rate\nIt SHALL be one.\n",
  ...canonicalPack("pay", [{ id: "pay.card", spec: "Takes cards.", invariant: "Never twice." }]),
  ...artifactPack("shop", ["pay"], [{ id: "pay.card", canonical: "pay", impl: "partial" }]),
};
const TESTS = {
  "cart/.aide": "cart/cart.test.ts::works",
  "tax/.aide": "tax/tax.test.ts::works",
  "mail/.aide": "mail/test_send.py::test_works",
  "ship/.aide": "ship/ship_test.go::TestWorks",
  "openspec/specs/tax/spec.md": "tax/tax.test.ts::works",
};
/** Files that are not there at first, each of which changes what some other file means. */
const ARRIVALS = {
  ".gitignore": "lines\n*.json\n",
  "cart/.gitignore": "lines\n",
  ".aide/config.yaml": 'version: 1\nexclude: [tax]\ndepends_on: ["docs/*.md"]\nspecs: [docs/prd.md]\n',
  "docs/prd.md": "# Requirements\n- REQ-1: It must work.\n",
  "cart/lines.ts": "export const lines = 2;\n",
  "cart/lines/.aide": spec({ scope: "cart/lines", more: "status: misaligned" }),
  "cart/plan.aide": "## Prerequisites\n- `tax` gives the rate\n\n## Plan\n### 1. Tax\n- [ ] Add tax\n",
  "cart/package.json": "{}",
  "tax/tsconfig.json": "{}",
  "tax/table.csv": "1,2\n",
  "mail/conftest.py": "x = 1\n",
  "ship/more.go": "package ship\n\nfunc G() {}\n",
  "pay/index.ts": 'import "./a.js";\nimport "./b.js";\nimport "./c.js";\n',
  "openspec/changes/new/specs/tax/spec.md": "## MODIFIED Requirements\n### Requirement: Rate\nIt SHALL be two.\n",
};
const EVERYTHING = { ...FILES, ...ARRIVALS };

/** To this call every stamp is old enough to be trusted, as it is for an agent that edits and then asks. */
function later(root) {
  return Object.assign(new Project(root), { startedAt: Date.now() + 10_000 });
}

async function record(root) {
  const cases = Object.values(TESTS).map((each) => each.replace(/(.*)::(.*)/, '<testcase file="$1" name="$2"/>'));
  write(root, { ".aide/local/report.xml": `<testsuite>${cases.join("")}</testsuite>` });
  await recordReports(new Project(root), [".aide/local/report.xml"]);
}

async function sealedShop() {
  const root = folder({ ...FILES, "pay/a.ts": "", "pay/b.ts": "", "pay/c.ts": "" });
  for (const subject of await allSubjects(new Project(root))) {
    if (TESTS[subject.name]) await bind(new Project(root), subject, subject.promises[0].id, [TESTS[subject.name]]);
    await seal(new Project(root), subject, "Reviewed.");
  }
  await record(root);
  return root;
}

const LINES = { ts: "export const more = 1;", py: "more = 1", go: "var More = 1" };
const EDITS = {
  restore: (root, path) => write(root, { [path]: EVERYTHING[path] ?? "" }),
  extend: (root, path) =>
    write(root, { [path]: `${read(root, path)}\n${LINES[path.split(".").at(-1)] ?? "# more"}\n` }),
  sameSize: (root, path) => write(root, { [path]: read(root, path).replace(/1|sum/, (was) => "2".repeat(was.length)) }),
  saveByRename(root, path) {
    write(root, { [`${path}.new`]: read(root, path).replace("return", "return 1 +") });
    renameSync(join(root, `${path}.new`), join(root, path));
  },
  remove: (root, path) => rmSync(join(root, path)),
  removeFolder: (root, path) => path.includes("/") && rmSync(join(root, dirname(path)), { recursive: true }),
  makeFolder(root, path) {
    rmSync(join(root, path), { force: true });
    mkdirSync(join(root, path));
  },
  linkFolder(root, path) {
    const [from, to] = [join(root, dirname(path)), join(root, `${dirname(path)}-moved`)];
    if (!path.includes("/") || existsSync(to)) return;
    renameSync(from, to);
    symlinkSync(to, from, "junction");
  },
  makeProgram: (root, path) => chmodSync(join(root, path), 0o755),
  record,
  // After a failure the ledger is read from the cache folder, as another process would read it.
  restart: (root) => incrementally(later(root), () => Promise.reject(new Error("ENOENT"))),
};

it("gives after any edits the answer of a run that remembers nothing", async () => {
  const paths = [...Object.keys(EVERYTHING), "cart/.aide.lock", ".aide/local/results.json"];
  const likely = ["restore", "restore", "restore", "extend", "sameSize", "saveByRename", "record"];
  const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS), ...likely), fc.constantFrom(...paths));
  const answers = new Set();
  const property = fc.asyncProperty(
    fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 25, maxLength: 25 }),
    async (rounds) => {
      const root = await sealedShop();
      for (const edits of [[], ...rounds]) {
        for (const [name, path] of edits) {
          // An edit may name a file that an earlier one removed.
          await (async () => EDITS[name](root, path))().catch((error) =>
            expect(error.message).toMatch(/E[A-Z]{4,}|\.aide/),
          );
        }
        const answer = JSON.stringify(await projectStatus(later(root)), null, 1);
        expect(answer).toBe(JSON.stringify(await statusOf(later(root), "."), null, 1));
        answers.add(answer);
      }
    },
  );
  await fc.assert(property, { numRuns: 5, endOnFailure: true });
  expect(answers.size).toBeGreaterThan(40);
});

it("judges again only the specs that an edit reaches, also in another process", async () => {
  const root = await sealedShop();
  const judged = async () => {
    const project = later(root);
    const derive = vi.spyOn(project, "derive");
    await projectStatus(project);
    return [...new Set(derive.mock.calls.flatMap(([kind, path]) => (kind === "lock" ? dirname(path) : [])))];
  };
  expect(await judged()).toEqual(expect.arrayContaining(["cart", "tax", "mail", "ship"]));
  expect(await judged()).toEqual([]);
  EDITS.saveByRename(root, "mail/queue_up.py");
  expect(await judged()).toEqual(["mail"]);
  await EDITS.restart(root).catch(() => {});
  write(root, { "cart/notes.ts": "export const note = 1;" });
  // The root's spec asks of each folder whether it has a spec of its own.
  expect(await judged()).toEqual([".aide", "cart"]);
});

it("keeps nothing of computations that overlap, since each may have been given the other's reads", async () => {
  const root = folder({ a: "1", b: "1" });
  const text = remembered("text", async (project, path) => {
    await new Promise((resolve) => setTimeout(resolve, path === "a" ? 1 : 10));
    return project.readText(path);
  });
  const both = (project) => incrementally(project, () => Promise.all([text(project, "a"), text(project, "b")]));
  expect(await both(later(root))).toEqual(["1", "1"]);
  write(root, { a: "22" });
  expect(await both(later(root))).toEqual(["22", "1"]);
});
