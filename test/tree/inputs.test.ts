// Specs, plans and todos as people really type them.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { snapshot, spec, write } from "../support/folders.js";
import { CODE, projectServer, withDesired } from "./projects.js";

const open = await projectServer();
const ROOT = ".aide/intent.aide";

describe("unquoted text in frontmatter", () => {
  it.each([
    ["a colon", "    - Shows: totals", "Shows: totals"],
    ["a colon, wrapped", "    - Shows: totals\n      for each line", "Shows: totals for each line"],
    ["a colon on its second line", "    - Shows one\n      thing: totals", "Shows one thing: totals"],
    ["a final colon", "    - Shows this:", "Shows this:"],
    ["a hash", "    - The #1 cause", "The #1 cause"],
    ["a leading backtick", "    - `sum` is exact", "`sum` is exact"],
    ["a leading at sign", "    - @admin sees all", "@admin sees all"],
    ["a leading quoted word", '    - "Free" means zero', '"Free" means zero'],
    ["a leading bracket", "    - [beta] carts are kept", "[beta] carts are kept"],
    ["leading bold", "    - **Never** negative", "**Never** negative"],
    ["replacement patterns and markup", "    - Costs: $& | </script>", "Costs: $& | </script>"],
    ["a no-break space after its dash", "    -\u00a0Shows totals", "Shows totals"],
  ])("with %s is read as typed, with a warning", async (_, lines, text) => {
    const project = open({ [ROOT]: withDesired(`${lines}\n    - The next one.`) });
    expect((await project.outcomes(".")).map((outcome) => outcome.text)).toEqual([
      text,
      "The next one.",
      "A total below zero.",
    ]);
    expect(await project.faults()).toEqual([`unsafe-yaml ${ROOT}:7`]);
  });

  it("in a description loses no other field", async () => {
    const project = open({ [ROOT]: spec().replace('"Sums a cart."', "Cart: totals") });
    const { frontmatter } = await project.call("read", { path: "." });
    expect(frontmatter).toMatchObject({ description: "Cart: totals", intent: "Shoppers see what they will pay." });
    expect(await project.faults()).toEqual([`unsafe-yaml ${ROOT}:3`]);
  });

  it.each([
    [
      "a URL and a time",
      "    - Opens https://example.invalid/a#b at 10:30",
      "Opens https://example.invalid/a#b at 10:30",
    ],
    ["a real comment", "    - Sums.  # agreed in May", "Sums."],
    ["a folded block", "    - >\n      Shows: the #1\n      total", "Shows: the #1 total"],
    ["a bare number", "    - 1.10", "1.10"],
    ["a bare date", "    - 2026-01-02", "2026-01-02"],
    ["many brackets in a string", `    - "${"[".repeat(300)}"`, "[".repeat(300)],
  ])("that is sound, as with %s, gets no warning", async (_, lines, text) => {
    const project = open({ [ROOT]: withDesired(lines) });
    expect((await project.outcomes("."))[0].text).toBe(text);
    expect(await project.faults()).toEqual([]);
  });
});

describe("frontmatter that cannot be used", () => {
  it("gives its line, stays in the tree with a readable body, and says the same twice", async () => {
    const project = open({ [ROOT]: "---\nscope: .\nscope: again\n---\n## Context\n\nCents.\n" });
    for (const _ of ["first", "second"]) {
      expect(await project.faults()).toEqual([`parse-error ${ROOT}:3`]);
      expect(await project.paths()).toEqual([ROOT]);
      const { body, warnings } = await project.call("read", { path: ROOT });
      expect(body).toContain("Cents.");
      expect(warnings[0]).toContain("line 3");
    }
  });

  it("is never evaluated", async () => {
    const project = open();
    // Code that is evaluated in a module has no `require`, and the server does not stand in the project.
    const trace = `writeFileSync(${JSON.stringify(join(project.root, "ran"))}, "")`;
    const fs = '(typeof require === "function" ? require("fs") : process.getBuiltinModule("fs"))';
    write(project.root, { [ROOT]: `---js\n{ intent: ${fs}.${trace} || 6 * 7 }\n---\n` });
    const before = snapshot(project.root);
    expect(await project.findings()).toMatchObject([
      { rule: "parse-error", message: expect.stringContaining("nothing is evaluated") },
    ]);
    expect((await project.call("read", { path: ROOT })).frontmatter).toEqual({});
    expect(snapshot(project.root)).toEqual(before);
  });

  it("is refused when its aliases expand without bound", async () => {
    const levels = Array.from({ length: 30 }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`);
    const [finding] = await open({ [ROOT]: spec({ more: ["a0: &a0 [x]", ...levels].join("\n") }) }).findings();
    expect(finding.rule).toBe("parse-error");
    expect(finding.message).toContain("aliases");
  });

  it("is a finding, not a crash, when a field holds a map with any keys", async () => {
    const odd = "\n  - toString: 1\n    valueOf: 2";
    const fields = ["scope", "description", "intent", "alignment", "sources"].map((key) => `${key}:${odd}\n`);
    const project = open({ [ROOT]: `---\n${fields.join("")}---\n` });
    expect((await project.call("validate")).counts).toMatchObject({ "missing-field": 4, "invalid-alignment": 1 });
  });
});

describe("the three generations of .aide files", () => {
  it.each([".aide", ".aide/.aide", ".aide/intent.aide"])("may have their root spec in %s", async (path) => {
    const project = open({ [path]: spec({ more: "status: aligned" }), "a/.aide": spec(), "a/a.ts": CODE });
    const { ancestors } = await project.call("discover", { path: "a" });
    expect(ancestors).toEqual([{ path, description: "Sums a cart.", alignment: "aligned" }]);
    expect(await project.faults()).toEqual([]);
  });

  it("have briefs, sessions, brains and research that are no specs, and need no description", async () => {
    const names = ["brief", "config/brain", "handoff", "research", "session"];
    const project = open({
      [ROOT]: spec(),
      ...Object.fromEntries(names.map((name) => [`.aide/${name}.aide`, "# A\n"])),
    });
    const types = (await project.call("discover")).files.map((file) => file.type);
    expect(types).toEqual(["brief", "brain", "session", "intent", "research", "session"]);
    expect(await project.faults()).toEqual([]);
  });
});

describe("progress", () => {
  it.each([
    ["boxes in a backtick fence", "- [x] a\n\n```\n- [ ] b\n```", 1, 1],
    ["boxes in a tilde fence", "- [x] a\n\n~~~\n- [ ] b\n```\n- [ ] c\n~~~", 1, 1],
    ["boxes in a fence within an item", "- [x] a\n  ```\n  - [ ] b\n  ```", 1, 1],
    ["boxes in a comment", "- [x] a <!-- was:\n\n- [ ] b\n-->", 1, 1],
    ["open boxes under ticked ones", "- [x] a\n  - [ ] b\n- [x] c\n  - [ ] d", 2, 4],
    ["every marker", "* [x] a\n+ [ ] b\n1. [X] c\n2) [ ] d", 2, 4],
    ["unknown marks", "- [x] a\n- [~] b\n- [-] c", 1, 3],
    ["links and citations", "- [x] a\n- [x](intent.aide)\n- [1] Smith", 1, 1],
    ["Spec Kit's legend", "- [x] T001 [P] a\n- [P] tasks = different files", 1, 1],
    ["no-break and ideographic spaces", "-\u00a0[x] a\n-\u3000[\u3000] b", 1, 2],
  ])("with %s", async (_, text, done, total) => {
    const project = open({ [ROOT]: spec(), ".aide/plan.aide": text, ".aide/todo.aide": text });
    for (const path of [".aide/plan.aide", ".aide/todo.aide"]) {
      expect((await project.file(path)).progress).toEqual({ done, total });
    }
  });
});

describe("headings", () => {
  const body =
    "## CONTEXT\n\n```\n## Fenced\n```\n\n<!--\n## Hidden\n-->\n\n## 戦略\n\n税込み。\n\n## #1 cause\n\nTax.\n";

  it("in fences and comments are no sections", async () => {
    const { outline } = await open({ [ROOT]: spec({ body }) }).call("read", { path: "." });
    expect(outline.map(({ section }) => section)).toEqual(["CONTEXT", "戦略", "#1 cause"]);
  });

  it.each([
    ["Context", "## Fenced"],
    ["## context", "## Hidden"],
    ["戦略", "税込み。"],
    ["#1 cause", "Tax."],
  ])("are found as %s", async (section, text) => {
    expect((await open({ [ROOT]: spec({ body }) }).call("read", { path: ".", section })).content).toContain(text);
  });
});

describe("links", () => {
  const files = { "a/a.ts": CODE, "a/notes.md": "", "a/my notes.md": "", ".aide/brain/money/note.md": "# Note\n" };

  it.each([
    "See ./notes.md.",
    "Run ./configure first.",
    "(see ./notes.md), or ../a/notes.md!",
    "[a](my%20notes.md#top) [b](<my notes.md>) [c](#top) [d](notes.md 'title')",
    "[[note|alias]] and [[not yet written]]",
    "Run `./gone.sh` or `[a](gone.md)`.",
    "```\n[a](gone.md)\n```\n<!-- [b](gone.md) -->",
    "[a](https://example.invalid/gone) [b](mailto:a@example.invalid) [c](/pricing)",
    "Tests are in ./*.test.ts, as `go test ./...` finds; see ./a.js and ./a.ts:1.",
    "詳細は ./notes.md。",
    "[a](.\\notes.md)",
  ])("are not broken in: %s", async (body) => {
    expect(await open({ ...files, "a/.aide": spec({ body }) }).faults()).toEqual([]);
  });

  it.each(["[a](gone.md#top)", "![a](gone.md)", "See ./gone.md.", "[a]: gone.md"])(
    "are broken in: %s",
    async (text) => {
      const findings = await open({ ...files, "a/.aide": spec({ body: `Fine.\n\n${text}\n` }) }).findings();
      expect(findings).toMatchObject([{ rule: "broken-link", line: 13, message: expect.stringContaining("gone.md") }]);
    },
  );

  it("are listed once each, with whether they exist and a path that can be read", async () => {
    const body = "[[note|alias]] [[note#top]] [a](my%20notes.md#top) [b](gone.md) https://example.invalid/a.";
    const { call } = open({ ...files, "a/.aide": spec({ body }) });
    expect((await call("read", { path: "a" })).links).toEqual([
      { kind: "wikilink", target: "note", exists: true, path: ".aide/brain/money/note.md" },
      { kind: "relative", target: "my notes.md", exists: true, path: "a/my notes.md" },
      { kind: "relative", target: "gone.md", exists: false },
      { kind: "url", target: "https://example.invalid/a", exists: null },
    ]);
    expect(await call("read", { path: "[[note]]" })).toMatchObject({ type: "brain", body: "# Note\n" });
  });
});

describe("a file that cannot be read", () => {
  it.each([
    ["over 2 MB", spec({ body: "word ".repeat(500_000) }), "too_large"],
    ["binary", Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13]), "not_text"],
  ])("being %s is one finding, and the scan goes on", async (_, content, code) => {
    const project = open({ "a/.aide": content, "a/a.ts": CODE, "b/.aide": spec({ description: "" }), "b/b.ts": CODE });
    expect(await project.faults()).toEqual(["parse-error a/.aide:1", "missing-description b/.aide:3"]);
    expect((await project.fail("read", { path: "a" })).code).toBe(code);
    expect((await project.call("discover", { path: "." })).warnings).toEqual([expect.stringContaining("a/.aide")]);
    expect((await project.call("read", { path: "a/a.ts", section: "inherited" })).warnings).toHaveLength(1);
  });
});
