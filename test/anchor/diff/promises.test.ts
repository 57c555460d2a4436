import { renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { canonicalPack } from "../../hub/fixtures.js";
import { commit, git, read, spec, write } from "../../support/folders.js";
import { branch } from "./branch.js";

const DESIRED = ["The total is the sum of the line prices.", "A coupon lowers the total by its amount."];
const GUARDS = "boundaries:\n  - deny: [db, ./secret]\n    allow: [money]";
const cartSpec = (changes = {}) => spec({ scope: "cart", desired: DESIRED, more: GUARDS, ...changes });
const CONFIG = `tests:
  - command: npm test
    report: report.xml
depends_on: [data/**]
require_approval: true
rules:
  placeholder: error
`;
const SUMS = "test/cart.test.js::sums";
const FLOOR = "test/cart.test.js::floors";

const shop = () =>
  branch(
    {
      "package.json": '{"type":"module","scripts":{"test":"node --test"}}',
      ".aide/config.yaml": CONFIG,
      ".github/workflows/gate.yml": "run: intentree check --base main --keep-promises\n",
      "cart/.aide": cartSpec(),
      "cart/cart.js": "export const total = (lines) => lines.reduce((a, b) => a + b, 0);\n",
      "db/.aide": spec({ scope: "db", desired: ["Rows are kept."], undesired: [], more: "frozen: true" }),
      "db/db.js": "export const rows = [];\n",
      "test/cart.test.js": `import { total } from "../cart/cart.js";
test("sums", () => { expect(total([1, 2])).toBe(3); });
test("floors", () => { expect(total([])).toBe(0); });
test("exists", () => { expect(total).toBeDefined(); });
`,
    },
    { "desired[0]": SUMS, "undesired[0]": FLOOR },
  );

const remove = (root, path) => rmSync(join(root, path), { recursive: true });
const move = (root, from, to) => renameSync(join(root, from), join(root, to));
const LOOSE_CONFIG = ["!loosened .aide/config.yaml"];
const ALL_REMOVED = ["!removed desired[0]", "!removed desired[1]", "!removed undesired[0]", "!loosened cart/.aide"];

describe("the promise diff names what weakens", () => {
  it.each([
    [
      "an outcome deleted, and the spec sealed again",
      async ({ root, anchor }) => {
        write(root, { "cart/.aide": cartSpec({ desired: DESIRED.slice(1) }) });
        await anchor("seal");
      },
      ["!removed desired[0]"],
    ],
    ["a spec deleted", ({ root }) => remove(root, "cart/.aide"), ALL_REMOVED],
    ["a spec that git is told to ignore", ({ root }) => write(root, { ".gitignore": "cart/\n" }), ALL_REMOVED],
    ["a spec renamed to a work file", ({ root }) => move(root, "cart/.aide", "cart/research.aide"), ALL_REMOVED],
    ["a spec that no longer parses", ({ edit }) => edit("cart/.aide", "outcomes:", "outcomes: [\n"), ALL_REMOVED],
    [
      "a spec moved away from its code",
      ({ root }) => {
        write(root, { "attic/.aide": read(root, "db/.aide") });
        remove(root, "db/.aide");
      },
      ["!loosened attic/.aide"],
    ],
    [
      "an outcome moved to another spec",
      ({ root, edit }) => {
        write(root, { "cart/.aide": cartSpec({ desired: DESIRED.slice(0, 1) }) });
        edit("db/.aide", '"Rows are kept."', `"Rows are kept."\n    - ${DESIRED[1]}`);
      },
      ["!removed desired[1]", "added desired[1]"],
    ],
    [
      "an outcome reworded and bound again",
      async ({ edit, anchor }) => {
        edit("cart/.aide", "is the sum", "is roughly the sum");
        await anchor("bind", { promise: "desired[0]" });
      },
      ["!reworded desired[0]"],
    ],
    [
      "an undesired outcome made a desired one",
      ({ root }) =>
        write(root, { "cart/.aide": cartSpec({ desired: [...DESIRED, "A total below zero."], undesired: [] }) }),
      ["!reworded desired[2]"],
    ],
    [
      "a test unbound, and the spec sealed again",
      async ({ anchor }) => {
        await anchor("unbind", { promise: "desired[0]" });
        await anchor("seal");
      },
      ["!unbound desired[0]"],
    ],
    [
      "another test bound in its place",
      ({ rebind }) => rebind("desired[0]", "test/cart.test.js::exists"),
      ["!unbound desired[0]", "bound desired[0]"],
    ],
    [
      "a name bound that no test has",
      ({ rebind }) => rebind("desired[0]", "test/cart.test.js::nothing"),
      ["!unbound desired[0]", "bound desired[0]"],
    ],
    [
      "the lock deleted",
      ({ root }) => remove(root, "cart/.aide.lock"),
      ["!unbound desired[0]", "!unbound undesired[0]", "!unsealed cart/.aide"],
    ],
    [
      "a test skipped and its promise accepted",
      async ({ edit, anchor }) => {
        edit("test/cart.test.js", 'test("sums"', 'test.skip("sums"');
        await anchor("accept", { promise: "desired[0]", note: "Later." });
      },
      ["!test-changed desired[0]", "!accepted desired[0]"],
    ],
    [
      "a test file deleted",
      ({ root }) => remove(root, "test/cart.test.js"),
      ["!test-changed desired[0]", "!test-changed undesired[0]"],
    ],
    [
      "code taken out of what a spec governs",
      ({ anchor }) => anchor("seal", { governs: ["db/**"] }),
      ["!loosened cart/.aide"],
    ],
    ["frozen lifted", ({ edit }) => edit("db/.aide", "frozen: true", "frozen: false"), ["!loosened db/.aide"]],
    ["a denial dropped", ({ edit }) => edit("cart/.aide", "[db, ", "["), ["!loosened cart/.aide"]],
    ["more allowed", ({ edit }) => edit("cart/.aide", "[money]", "[money, mail]"), ["!loosened cart/.aide"]],
    ["a rule lowered", ({ edit }) => edit(".aide/config.yaml", "error", "warn"), LOOSE_CONFIG],
    [
      "a rule turned off",
      ({ edit }) => edit(".aide/config.yaml", "rules:", "rules:\n  parse-error: off"),
      LOOSE_CONFIG,
    ],
    ["a test command changed", ({ edit }) => edit(".aide/config.yaml", "npm test", "npm test -- one"), LOOSE_CONFIG],
    ["another report read", ({ edit }) => edit(".aide/config.yaml", "report.xml", "made-up.xml"), LOOSE_CONFIG],
    ["the test script changed", ({ edit }) => edit("package.json", "node --test", "node forge.js"), LOOSE_CONFIG],
    ["a dependency dropped", ({ edit }) => edit(".aide/config.yaml", "[data/**]", "[]"), LOOSE_CONFIG],
    [
      "a dependency excused",
      ({ edit }) => edit(".aide/config.yaml", "[data/**]", '[data/**, "!cart/**"]'),
      LOOSE_CONFIG,
    ],
    ["paths excluded", ({ edit }) => edit(".aide/config.yaml", "rules:", "exclude: [vendor]\nrules:"), LOOSE_CONFIG],
    ["approval waived", ({ edit }) => edit(".aide/config.yaml", "approval: true", "approval: false"), LOOSE_CONFIG],
    [
      "a local config that is committed",
      ({ root }) => write(root, { ".aide/config.local.yaml": "rules: {broken-link: off}" }),
      ["!loosened .aide/config.local.yaml"],
    ],
    [
      "the gate taken out of the workflow",
      ({ edit }) => edit(".github/workflows/gate.yml", " --keep-promises", ""),
      ["!loosened .github/workflows/gate.yml"],
    ],
  ])("%s", async (_, act, expected) => {
    const project = await shop();
    await act(project);
    expect(await project.list()).toEqual(expected);
  });
});

describe("the promise diff lets a harmless change pass", () => {
  it.each([
    ["a change to the code", ({ edit }) => edit("cart/cart.js", "a + b", "b + a"), []],
    [
      "outcomes reordered",
      ({ root }) => write(root, { "cart/.aide": cartSpec({ desired: DESIRED.toReversed() }) }),
      [],
    ],
    ["an outcome wrapped", ({ edit }) => edit("cart/.aide", "sum of the", "sum of\n      the"), []],
    ["a spec renamed to intent.aide", ({ root }) => move(root, "cart/.aide", "cart/intent.aide"), []],
    [
      "a module moved, with its test's import following it",
      ({ root, edit }) => {
        move(root, "cart", "basket");
        edit("test/cart.test.js", "../cart/", "../basket/");
        edit("basket/cart.js", "a + b", "b + a");
      },
      [],
    ],
    [
      "a denied module moved, with the boundary following it",
      ({ root, edit }) => {
        move(root, "db", "store");
        edit("cart/.aide", "[db,", "[store,");
      },
      [],
    ],
    [
      "a test renamed along with its binding",
      async ({ edit, rebind }) => {
        edit("test/cart.test.js", '"sums"', '"adds up the lines"');
        await rebind("desired[0]", "test/cart.test.js::adds up the lines");
      },
      [],
    ],
    [
      "a test file moved along with its bindings",
      async ({ root, edit, rebind }) => {
        move(root, "test/cart.test.js", "cart/total.test.js");
        edit("cart/total.test.js", "../cart/", "./");
        await rebind("desired[0]", "cart/total.test.js::sums");
        await rebind("undesired[0]", "cart/total.test.js::floors");
      },
      [],
    ],
    ["a binding widened to its file", ({ rebind }) => rebind("desired[0]", "test/cart.test.js"), []],
    [
      "an outcome added in front, and bound",
      async ({ root, anchor }) => {
        write(root, { "cart/.aide": cartSpec({ desired: ["There is a total.", ...DESIRED] }) });
        await anchor("bind", { promise: "desired[0]", tests: ["test/cart.test.js::exists"] });
      },
      ["added desired[0]", "bound desired[0]"],
    ],
    [
      "guardrails and settings that ask for more",
      ({ edit }) => {
        edit("cart/.aide", "[db, ", "[db, mail, ");
        edit(".aide/config.yaml", "[data/**]", "[data/**, more/**]");
        edit(".aide/config.yaml", "rules:", "rules:\n  spec-bloat: error");
        edit(".aide/config.yaml", "tests:", "tests:\n  - command: pytest\n    report: py.xml");
      },
      [],
    ],
    [
      "a local config that git ignores",
      ({ root }) =>
        write(root, { ".gitignore": "*.local.yaml", ".aide/config.local.yaml": "rules: {broken-link: off}" }),
      [],
    ],
  ])("%s", async (_, act, expected) => {
    const project = await shop();
    await act(project);
    expect(await project.list()).toEqual(expected);
  });
});

describe("the promise diff", () => {
  it("compares with the commit where HEAD left the base, and not with what the base has done since", async () => {
    const { root, edit, call } = await shop();
    git(root, "branch", "work");
    edit("db/.aide", "Rows are kept.", "Rows are kept for a year.");
    commit(root);
    git(root, "checkout", "-q", "work");
    edit("cart/.aide", "is the sum", "is near the sum");
    commit(root);
    expect((await call("aide_anchor", { operation: "diff" })).changes).toEqual([]);
    expect(await call("aide_anchor", { operation: "diff", base: "main" })).toMatchObject({
      weakening: 1,
      changes: [
        {
          spec: "cart/.aide",
          promise: "desired[0]",
          change: "reworded",
          before: DESIRED[0],
          after: "The total is near the sum of the line prices.",
        },
      ],
    });
  });

  it("shows a changed test's lines before and after, and cuts a long test down to what differs", async () => {
    const filler = Array.from({ length: 300 }, (_, at) => `  expect(total([${at}])).toBe(${at});\n`).join("");
    const { edit, changes } = await branch(
      { "cart/a.test.js": `test("short", () => {\n  expect(1).toBe(1);\n});\ntest("long", () => {\n${filler}});\n` },
      { "desired[0]": "cart/a.test.js::short", "undesired[0]": "cart/a.test.js::long" },
    );
    edit("cart/a.test.js", "expect(1).toBe(1)", "expect(1).toBeDefined()");
    edit("cart/a.test.js", "toBe(250)", "toBeTruthy()");
    const [short, long] = await changes();
    expect(short).toMatchObject({
      path: "cart/a.test.js",
      line: 1,
      before: 'test("short", () => {\n  expect(1).toBe(1);\n});',
      after: 'test("short", () => {\n  expect(1).toBeDefined();\n});',
    });
    expect(long.before).toMatch(/^…\n(.*\n){2}.*toBe\(250\);\n(.*\n){2}…$/);
    expect(long.after).toContain("toBeTruthy()");
  });

  it("reads another tool's spec: a scenario is part of the wording, and a broken heading removes a requirement", async () => {
    const path = "openspec/specs/lamp/spec.md";
    const text = `# lamp\n\n## Requirements\n\n### Requirement: Light\nThe lamp SHALL light.\n\n#### Scenario: On\n- THEN it is lit within 1 s\n\n### Requirement: Dim\nThe lamp SHALL dim.\n`;
    const { edit, changes } = await branch(
      { [path]: text, "a.test.js": 'test("dims", () => {});' },
      { Dim: "a.test.js::dims" },
      path,
    );
    edit(path, "1 s", "9 s");
    edit(path, "### Requirement: Dim", "Dim");
    const [light, dim] = await changes();
    expect(light).toMatchObject({ promise: "Light", change: "reworded" });
    expect([light.before, light.after]).toEqual([expect.stringContaining("1 s"), expect.stringContaining("9 s")]);
    expect(dim).toMatchObject({ promise: "Dim", change: "removed", before: "The lamp SHALL dim." });
  });

  it.skipIf(process.platform === "win32")("sees a change to a spec that is a link", async () => {
    const { root, edit, list } = await branch({ "shared.txt": spec(), "mail/mail.js": "" }, {});
    symlinkSync("../shared.txt", join(root, "mail/.aide"));
    commit(root);
    edit("shared.txt", "below zero", "far below zero");
    expect(await list()).toEqual(["!reworded undesired[0]"]);
  });

  it("covers a pack's features: reworded, accepted in drift.yaml, and unlinked", async () => {
    const features = [{ id: "cart.total", invariant: "Never negative." }, { id: "cart.tax" }];
    const { root, call, edit, list, changes } = await branch(
      { "lib/package.json": '{"name":"lib"}', "lib/index.js": "", ...canonicalPack("cart", features) },
      {},
    );
    await call("aide_artifact", { operation: "scan" });
    await call("aide_artifact", { operation: "link", pack: "lib", canonical: "cart" });
    commit(root);
    const folder = ".ae_hub/artifacts/local/lib";
    edit(".ae_hub/canonical/cart/matrix.yaml", "Never negative.", "Seldom negative.");
    write(root, { [`${folder}/drift.yaml`]: "accepted:\n  - feature_id: cart.tax\n    canonical: cart\n" });
    expect((await list()).sort()).toEqual(["!accepted cart.tax", "!reworded cart.total"]);
    expect((await changes())[0]).toMatchObject({ spec: "lib", pack: "lib" });
    remove(root, ".ae_hub/canonical");
    expect((await list()).sort()).toEqual(["!removed cart.tax", "!removed cart.total"]);
  });
});
