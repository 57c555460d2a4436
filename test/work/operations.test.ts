import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, it } from "vitest";
import {
  commit,
  corpusCopy,
  describeCorpus,
  edit,
  folder,
  git,
  read,
  repository,
  snapshot,
  spec,
  write,
} from "../support/folders.js";
import { cli } from "../support/product.js";
import { cart, open, PLAN, path, TODO } from "./cart.js";

const plan = "src/cart/plan.aide";
const ticked = (text) => text.replaceAll("[ ]", "[x]");

describe("approval", () => {
  it.each([
    ["approved", plan, "[ ] 2a", "[X] 2a"],
    ["approved", plan, "in cents.\n", "in cents.  \n\n"],
    ["approved", "src/cart/.aide", "Sums a cart.", "Adds up."],
    ["void", plan, "[ ] quoted", "[x] quoted"],
    ["void", plan, "Proves: `desired[0]`\n", ""],
    ["void", plan, "one per cart", "two per cart"],
    ["void", plan, "approval: v1", "approval: v2"],
    ["void", "src/cart/.aide", "below zero", "below one"],
  ])("is %s after an edit to %s of %j", async (state, file, from, to) => {
    const { root, work } = open(folder(cart));
    await work("approve");
    edit(root, file, from, to);
    expect((await work()).approval).toBe(state);
    await work("approve");
    expect((await work()).approval).toBe("approved");
  });

  it("survives other line ends, a status, and a plan with no frontmatter", async () => {
    const { root, work } = open(folder({ ...cart, [plan]: ticked(PLAN.slice(PLAN.indexOf("## Plan"))) }));
    await work("approve");
    await work("mark", { value: "completed" });
    write(root, { [plan]: `\ufeff${read(root, plan).replaceAll("\n", "\r\n")}` });
    expect((await work()).approval).toBe("approved");
    await work("mark", { value: "proposed" });
    expect((await work()).approval).toBe("void");
  });

  it("is a warning when absent, and a refusal when the config requires it", async () => {
    const { root, work, refusal } = open(folder(cart));
    expect((await work("next")).warnings[0]).toContain("not approved");
    expect((await work("tick", { item: "2a" })).warnings[0]).toContain("not approved");
    write(root, { ".aide/config.yaml": "require_approval: true\n" });
    await work("mark", { value: "approved" });
    expect((await refusal("next")).code).toBe("not_approved");
    expect((await refusal("tick", { item: "2b" })).code).toBe("not_approved");
    expect(await work()).toMatchObject({ approval: "none", blocked: true, next: [{ tool: "aide_read" }] });
    await work("approve");
    expect((await work("tick", { item: "2b" })).ticked).toEqual(["2b"]);
  });
});

describe("next", () => {
  it("gives one step with its notes, inherited outcomes, decisions and unmet prerequisites", async () => {
    const { work } = open(
      folder({
        ...cart,
        [plan]: PLAN.replace("## Plan", "## Prerequisites\n\n- `src/time` has a clock.\n\n## Plan"),
        ".aide/intent.aide": spec({ desired: ["Fast."], undesired: [] }),
        "src/cart/.aide": spec({ body: `## Strategy\n\nRound once.\n\n## Bad examples\n\n${"Off. ".repeat(1000)}` }),
        ".aide/brain/coding-playbook/money.md": "Cents.",
      }),
    );
    const first = await work("next");
    expect(first).toMatchObject({
      step: { item: "1", files: ["src/cart/sum.ts", "test/**/*.test.ts"] },
      strategy: "Round once.",
      badExamples: { path: "src/cart/.aide", section: "Bad examples" },
      contracts: "- `src/time` has a clock.",
      read: [
        { path: ".aide/brain/coding-playbook/money.md", text: "Cents." },
        { name: "coding-playbook/absent", path: null },
      ],
      outcomes: [{ text: "Fast." }, { id: "desired[0]", proof: "unbound" }, { id: "undesired[0]" }],
      prerequisites: [{ path: "src/time" }],
      decisions: "Prices are in cents.",
    });
    expect(first.step.text).toMatch(/^### 1\. Sum[^#]*Add the prices\.$/);
    const second = await work("next", { item: "2b" });
    expect(second).toMatchObject({ step: { openBoxes: ["2a", "2b"] }, prerequisites: [{ step: "1" }, {}] });
  });
});

describe("tick", () => {
  it.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252 with no final newline", (text) => Buffer.from(`${text}café`, "latin1")],
  ])("changes one character of a plan in %s, and a second tick none", async (_, encode) => {
    const { root, work } = open(folder({ ...cart, [plan]: encode(PLAN) }));
    await work("tick", { item: "2B" });
    expect((await work("tick", { item: "2b" })).ticked).toEqual([]);
    expect(snapshot(root)[plan]).toBe(encode(PLAN.replace("[ ] 2b", "[x] 2b")).toString("latin1"));
  });

  it("refuses while an outcome is failing or stale, but not once it is accepted", async () => {
    const { root, work, refusal, call, runTests } = open(folder(cart));
    await runTests(false);
    expect((await refusal("tick", { item: "1a" })).message).toContain("desired[0] is failing");
    edit(root, "src/cart/sum.ts", "a + b", "b + a");
    expect(await refusal("tick", { item: 1 })).toMatchObject({
      code: "not_proven",
      details: { outcomes: [{ proof: "stale" }] },
    });
    expect(read(root, plan)).toBe(PLAN);
    await call("aide_anchor", { operation: "accept", spec: path, promise: "desired[0]", note: "Later." });
    expect((await work("tick", { item: 1 })).warnings.join()).toContain("accepted deviation");
  });

  it("never guesses between a step and a todo item, and reaches a box outside the steps", async () => {
    const { work, refusal } = open(
      folder({ ...cart, [plan]: `${PLAN}\n- [ ] Tell sales\n`, "src/cart/todo.aide": TODO }),
    );
    expect((await refusal("tick", { item: 1 })).hint).toMatch(/"todo:1".*"step:1"/);
    for (const item of [9, "2c", "", "todo:2"]) expect((await refusal("tick", { item })).code).toBe("not_found");
    expect((await work("tick", { item: 1, file: "todo" })).item).toBe("todo:1");
    expect((await work("tick", { item: "tell sales" })).item).toMatch(/^line:/);
  });

  it("leaves another tool's tasks alone, and still reads them", async () => {
    const tasks = { "openspec/changes/add/tasks.md": "## 1. Setup\n\n- [ ] 1.1 Start\n" };
    const { root, work, refusal } = open(folder(tasks), "openspec/changes/add");
    expect(await work("next")).toMatchObject({ stage: "build", step: { openBoxes: ["1.1"] }, warnings: [] });
    for (const operation of ["tick", "approve", "mark", "archive"]) {
      const error = await refusal(operation, { item: "1.1", value: "abandoned", abandon: true });
      expect(error.message).toContain("belongs to openspec");
    }
    expect(snapshot(root)).toEqual(tasks);
  });
});

describe("mark", () => {
  it.each([
    ["status: 'misaligned'  # by QA\n", "status: 'aligned'  # by QA\n"],
    ["alignment:\n# why\n", "alignment: aligned\n# why\n"],
    ["alignment:\n  unreviewed\n", "alignment: aligned\n"],
    ["", "alignment: aligned\n"],
  ])("changes only the value in %j, beside unsafe YAML", async (from, to) => {
    const text = (line) =>
      `---\ndescription: Cart: totals\noutcomes:\n  desired:\n    - The #1 cause\n${line}---\nstatus: x\n`;
    const { root, work } = open(folder({ "src/cart/.aide": text(from) }));
    await work("mark", { value: "aligned" });
    expect(read(root, "src/cart/.aide")).toBe(text(to));
  });

  it("picks the file by value or name, and refuses what would be untrue or harmful", async () => {
    const { root, work, refusal } = open(folder({ ...cart, "src/cart/todo.aide": ticked(TODO) }));
    expect((await refusal("mark", { value: "completed" })).code).toBe("not_finished");
    expect((await refusal("mark", { value: "aligned", file: "plan.aide" })).code).toBe("validation_error");
    expect((await refusal("mark", { value: "great" })).code).toBe("validation_error");
    expect((await work("mark", { value: "completed", file: "todo" })).file).toBe("src/cart/todo.aide");
    for (const text of ["---\nscope: [\n---\n", "---\n{scope: a, status: misaligned}\n---\n"]) {
      write(root, { "src/cart/.aide": text });
      expect((await refusal("mark", { value: "aligned" })).code).toBe("parse_error");
      expect(read(root, "src/cart/.aide")).toBe(text);
    }
  });
});

describe("the handover and requests", () => {
  it("keep any text as it was given, and the rest of the session file too", async () => {
    const session = "---\nintent: Resume: here\n---\n\n## State summary\n\nBy hand.\n";
    const { root, work } = open(folder({ ...cart, ".aide/session.aide": session }));
    expect((await work()).handover.state).toBe("By hand.");
    const piece = fc.constantFrom(
      "\n",
      "---",
      " ",
      "\t",
      "# ",
      ": ",
      "- [ ] ",
      "reason: a: b",
      "<!--",
      '"',
      "'",
      "$&",
      "`",
      "税",
      "\x1b",
      "|",
      "1",
      "@",
    );
    const texts = fc
      .array(piece, { minLength: 1 })
      .map((pieces) => pieces.join("").trim())
      .filter(Boolean);
    const keeps = fc.asyncProperty(texts, async (text) => {
      await work("note", { text });
      expect((await work()).handover.text).toBe(text);
    });
    await fc.assert(keeps, { numRuns: 80 });
    expect(read(root, ".aide/session.aide")).toBe(session);
    expect(Object.keys(snapshot(root)).filter((file) => file.startsWith(".aide/session/"))).toHaveLength(1);
  });

  it("list a module's requests and the root's, directives first, until they are closed", async () => {
    const { root, work, refusal } = open(folder({ ...cart, "src/pay/a.ts": "" }));
    const { filed } = await work("request", { kind: "idea", text: "Gift cards." });
    await work("request", { kind: "idea", text: "Gift cards." });
    const { file } = await work("request", { kind: "directive", text: "No new packages.", path: "." });
    await work("request", { kind: "observe", text: "Slow.", path: "src/pay" });
    expect((await work()).requests.map(({ text }) => text)).toEqual(["No new packages.", "Gift cards."]);
    await work("request", { item: filed.id });
    expect((await work(undefined, { path: undefined })).requests).toHaveLength(2);
    expect((await refusal("request", { item: filed.id })).code).toBe("not_found");
    expect((await refusal("note", { text: " " })).code).toBe("validation_error");
    expect((await refusal("note", { text: "a".repeat(20_000) })).code).toBe("too_large");
    edit(root, file, "version: 1", "version: 2");
    expect((await refusal("request", { item: filed.id })).code).toBe("unsupported_version");
    expect((await work("next")).warnings.join()).toContain("later intentree");
    expect(await work(undefined, { path: "." })).toMatchObject({
      requests: [{ text: "Slow." }],
      owed: expect.arrayContaining(["a handover or request cannot be read"]),
      warnings: [expect.stringContaining(`${file} was written by a later intentree`)],
    });
  });
});

describe("audit and summary", () => {
  it("hold changes against Files:, or else the module, leaving ours out and flagging what is frozen", async () => {
    const origin = repository({ ...cart, "src/core/.aide": spec({ more: "frozen: true" }), "src/core/a.ts": "a" });
    const root = join(folder(), "side");
    git(origin, "worktree", "add", "-q", "-b", "side", root);
    git(origin, "gc", "-q");
    const { work, refusal, runTests } = open(root);
    git(root, "mv", "src/core/a.ts", "src/core/b.ts");
    commit(root);
    write(root, { "src/cart/sum.ts": "", "src/cart/extra.ts": "" });
    await runTests();
    cli(root, ["init", "--category", "commands"]);
    await work("approve");
    expect(await work("audit", { base: "main" })).toMatchObject({
      undeclared: ["src/cart/extra.ts", "src/core/a.ts", "src/core/b.ts"],
      untouched: ["test/**/*.test.ts", "src/cart/coupon.ts"],
      frozen: [{ path: "src/core/a.ts", change: "removed", spec: "src/core/.aide" }, { change: "added" }],
    });
    write(root, { [plan]: PLAN.replace(/^Files.*/gm, ""), ".gitattributes": "*.aide.lock merge=union\n* text\n" });
    expect(await work("audit")).toMatchObject({ undeclared: [".gitattributes"], untouched: [], changed: 3 });
    expect((await refusal("audit", { base: "nope" })).code).toBe("bad_ref");
  });

  it("say so with no git, and keep a spec's markup as text", async () => {
    const hostile = "a | b </table> <img src=x> [l](u) *e* `c|d` snake_case";
    const { work, refusal } = open(
      folder({
        ...cart,
        "src/cart/.aide": spec({ desired: [hostile] }),
        "src/cart/todo.aide": "- [ ] **a.ts:1** — Off by one\n",
      }),
    );
    expect((await refusal("audit")).code).toBe("no_git");
    const html = new MarkdownIt({ html: true }).render((await work("summary")).markdown);
    expect(html).toContain("<td>a | b &lt;/table&gt; &lt;img src=x&gt; [l](u) *e* <code>c|d</code> snake_case</td>");
    expect(html).toContain("Not audited.");
    expect(html).toContain("[ ] a.ts:1 — Off by one");
  });
});

describe("archive", () => {
  const finished = { ...cart, [plan]: ticked(PLAN), "src/cart/todo.aide": ticked(TODO) };

  it("refuses while an outcome fails, unless the work is abandoned", async () => {
    const { root, work, refusal, runTests } = open(folder(finished));
    await runTests(false);
    const before = snapshot(root);
    expect(await refusal("archive")).toMatchObject({ code: "not_finished", details: { failing: ["desired[0]"] } });
    expect(snapshot(root)).toEqual(before);
    const { abandoned, unfinished, retro } = await work("archive", { abandon: true });
    expect([abandoned, unfinished]).toEqual([true, ["desired[0] is failing"]]);
    expect(read(root, retro)).toContain("result: abandoned");
    expect((await refusal("archive")).code).toBe("not_found");
  });

  it("names the module's open directives, and warns when QA never ran", async () => {
    const { root, work, call } = open(folder({ ...cart, [plan]: ticked(PLAN) }));
    const { filed } = await work("request", { kind: "directive", text: "Add coupons." });
    await work("request", { kind: "directive", text: "No new packages.", path: "." });
    const { directives, warnings } = await work("archive");
    expect(directives).toEqual([filed]);
    expect(warnings.join()).toMatch(new RegExp(`no todo, so no QA.*${filed.id} \\(Add coupons`));

    await work("request", { item: filed.id });
    write(root, { [plan]: ticked(PLAN) });
    await call("aide_scaffold", { directory: path, type: "todo" });
    const second = await work("archive");
    expect(second.directives).toBeUndefined();
    expect(second.warnings.join()).toContain("still the template, so no QA");
  });

  it("completes a run that was cut short, and never overwrites an earlier archive", async () => {
    const { root, work } = open(folder(finished));
    const { archive, retro } = await work("archive");
    const whole = snapshot(root);
    renameSync(join(root, archive, "todo.aide"), join(root, "src/cart/todo.aide"));
    rmSync(join(root, retro));
    await work("archive");
    expect(Object.keys(snapshot(root))).toEqual(Object.keys(whole));
    write(root, finished);
    expect(await work("archive")).toMatchObject({ archive: `${archive}-2`, retro: retro.replace(".md", "-2.md") });
  });

  it("files the retro in a vault outside the root, and nothing else there", async () => {
    const vault = folder();
    const { work, call } = open(
      folder({ ...finished, ".aide/config.local.yaml": JSON.stringify({ brain: { path: vault } }) }),
    );
    const { retro } = await work("archive");
    expect(Object.keys(snapshot(vault))).toEqual([retro.replace("brain:", "")]);
    expect((await call("aide_read", { path: retro })).body).toContain("basket of several lines");
  });
});

describeCorpus("a real plan and todo", () => {
  it.each([
    [".aide/plan.aide", "[x] Add a shebang", "7"],
    [".aide/todo.aide", "[x] **src/bin/index.ts", "2"],
  ])("have exactly one character changed by a tick in %s", async (file, box, item) => {
    const { root, work } = open(corpusCopy("aide"), ".");
    expect((await work("approve")).steps).toBe(10);
    const whole = snapshot(root);
    edit(root, file, box, box.replace("x", " "));
    await work("tick", { item });
    expect(snapshot(root)).toEqual(whole);
    expect(await work()).toMatchObject({ stage: "done", approval: "approved", plan: { done: 46, total: 46 } });
  });
});
