import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folder, snapshot, write } from "../../support/folders.js";
import { cli, connect } from "../../support/product.js";
import { FLOOR, SUMS, shop } from "../shop.js";

const CART = { spec: "src/cart", promise: "desired[0]", tests: [SUMS] };
const MONEY = { spec: "src/money", promise: "desired[0]", tests: [FLOOR] };

/** An OpenSpec project in which each requirement has one test of the same words. */
function project(specs, each) {
  const files = { "package.json": "{}" };
  for (let spec = 0; spec < specs; spec++) {
    const names = Array.from({ length: each }, (_, at) => `area${spec}x keeps rule${"bcdfghjklm"[at]}x`);
    const requirements = names.map((name) => `### Requirement: ${name}\nIt SHALL hold that ${name}.\n`);
    files[`openspec/specs/area${spec}x/spec.md`] = `## Requirements\n\n${requirements.join("\n")}`;
    const tests = names.map((name) => `test("${name}", () => {});`);
    files[`test/area${spec}x.test.js`] = `const test = require("node:test");\n${tests.join("\n")}`;
  }
  return folder(files);
}

describe("bind with bindings", () => {
  it("binds many promises of one spec, and of several", async () => {
    const { call } = await shop();
    const bindings = [
      { promise: "desired[0]", tests: [SUMS] },
      { promise: "desired[0]", tests: [FLOOR] },
    ];
    const one = await call("aide_anchor", { operation: "bind", spec: "src/cart", bindings });
    expect(one.promises.map(({ tests }) => tests)).toEqual([[FLOOR, SUMS], [], []]);

    const more = [
      { promise: "desired[1]", tests: [SUMS] },
      { ...CART, spec: "src/cart/.aide", promise: "undesired[0]" },
      MONEY,
    ];
    const many = await call("aide_anchor", { operation: "bind", spec: "src/cart", bindings: more });
    expect(many).toMatchObject({ bound: 3, subjects: [{ spec: "src/cart/.aide" }, { spec: "src/money/.aide" }] });
    expect((await call("aide_status")).proofs).toMatchObject({ unrun: 4 });
  });

  it("writes nothing if any entry is wrong, or any lock cannot be read", async () => {
    const { root, fail } = await shop();
    const attempt = async (last) => {
      const before = snapshot(root);
      const { code } = await fail("aide_anchor", { operation: "bind", bindings: [CART, last] });
      expect(snapshot(root)).toEqual(before);
      return code;
    };
    expect(await attempt({ ...MONEY, promise: "desired[9]" })).toBe("not_found");
    expect(await attempt({ ...MONEY, tests: ["gone.test.js"] })).toBe("not_found");
    expect(await attempt({ ...MONEY, tests: [] })).toBe("validation_error");
    expect(await attempt({ ...MONEY, spec: undefined })).toBe("validation_error");
    write(root, { "src/money/.aide.lock": "nonsense\n" });
    expect(await attempt(MONEY)).toBe("parse_error");
  });

  it("undoes its first write when the second fails", async () => {
    const { root, fail } = await shop();
    const { call } = await connect(root);
    await call("aide_anchor", { operation: "bind", bindings: [{ ...CART, promise: "desired[1]" }] });
    // Git's attributes are written with a spec's first lock.
    mkdirSync(join(root, ".git"));
    write(root, { ".git/HEAD": "ref: refs/heads/main\n", ".gitattributes/in-the-way": "" });
    const before = snapshot(root);
    await fail("aide_anchor", { operation: "bind", bindings: [CART, MONEY] });
    expect(snapshot(root)).toEqual(before);
  });
});

describe("suggest over the whole project", () => {
  it("gives each page the call that binds it, and its cursor outlives that call", async () => {
    const { call } = await connect(project(12, 10));
    let pages = 0;
    let cursor: string | undefined;
    do {
      const page = await call("aide_anchor", { operation: "suggest", cursor });
      const { bindings } = page.next[0].arguments;
      expect(bindings.map(({ promise }) => promise)).toEqual(page.suggestions.map(({ promise }) => promise));
      for (const { promise, tests } of bindings) expect(tests[0].split("::")[1]).toBe(promise);
      await call(page.next[0].tool, page.next[0].arguments);
      cursor = page.cursor;
      pages++;
    } while (cursor);
    expect(pages).toBeGreaterThan(1);
    expect((await call("aide_status")).proofs).toEqual({ proven: 0, total: 120, unrun: 120 });
    expect(await call("aide_anchor", { operation: "suggest" })).toMatchObject({
      unbound: 0,
      suggestions: [],
      next: [],
    });
  });

  it("lists them all, and writes nothing, where nobody can answer", () => {
    const root = project(12, 10);
    const before = snapshot(root);
    expect(cli(root, ["anchor", "suggest"]).stdout).toContain("120 of 120 unbound promises");
    expect(snapshot(root)).toEqual(before);
  });
});

describe("the first day of a project in another format", () => {
  const lastLine = (root) => cli(root, ["status"]).stdout.trimEnd().split("\n").at(-1);

  it("fits one screen, and ends with the next step", async () => {
    const root = project(40, 1);
    write(root, { "openspec/changes/a/tasks.md": "- [ ] 1.1 Build it\n" });
    const { stdout } = cli(root, ["status"]);
    expect(stdout.split("\n").reduce((rows, line) => rows + (Math.ceil(line.length / 80) || 1), 0)).toBeLessThan(25);
    expect(stdout).toContain("openspec/changes/a/tasks.md");
    expect(stdout).toContain("40 specs never sealed");
    expect(cli(root, ["status", "--tier", "4"]).stdout.match(/Never sealed/g)).toHaveLength(40);

    expect(lastLine(root)).toContain("intentree init");
    write(root, { ".aide/config.yaml": "tests:\n  - command: node --test\n    report: report.xml\n" });
    expect(lastLine(root)).toContain("intentree anchor suggest");
    cli(root, ["anchor", "bind", "openspec/specs/area0x", "area0x keeps rulebx", "test/area0x.test.js"]);
    expect(lastLine(root)).toContain("intentree verify");
  });

  it("asks for no spec in each folder, and shows no work that its authors call done", async () => {
    const tasks = "- [x] T001 Build\n- [x] T002 Test\n- [ ] T003 Polish\n";
    const feature = (name, status, list = tasks) => ({
      [`specs/${name}/spec.md`]: `# A\n\n**Status**: ${status}\n\n- **FR-001**: It MUST work.\n`,
      [`specs/${name}/tasks.md`]: list,
    });
    const { call } = await connect(
      folder({
        "src/pay/index.js": 'import "./a.js";\nimport "./b.js";\nimport "./c.js";\n',
        ...Object.fromEntries(["a", "b", "c"].map((name) => [`src/pay/${name}.js`, "export {};"])),
        ...feature("001-shipped", "✅ Implemented"),
        ...feature("002-draft", "Draft"),
        ...feature("003-written", "Complete", "- [ ] T001 Build\n"),
        ...feature("004-ticked", "Draft", "- [x] T001 Build\n"),
        ...feature("005-part", "Implemented, except for the export"),
      }),
    );
    const { entries } = await call("aide_status");
    expect(entries.filter(({ kind }) => kind === "no-spec")).toEqual([]);
    const open = entries.filter(({ kind }) => kind === "open-items").map(({ path }) => path.split("/")[1]);
    expect(open).toEqual(["002-draft", "003-written", "005-part"]);
    for (const path of ["specs/001-shipped", "specs/004-ticked"])
      expect((await call("aide_discover", { path })).stage).toBe("done");
  });
});
