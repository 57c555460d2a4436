import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { formats } from "../../src/tree/formats/index.js";
import { parseFrontmatter, splitFrontmatter } from "../../src/tree/frontmatter.js";
import { parseTreeFile } from "../../src/tree/parse.js";
import { repairYaml } from "../../src/tree/repair.js";
import { projectServer, withDesired } from "../tree/projects.js";

const open = await projectServer();
const [aide] = formats;
const READERS = [["plan", aide], ["todo", aide], ...formats.map((format) => ["intent", format])];

const SIGNS = [..." \t\n[](){}<>`*_#|\\\"'&!?:,.-=@%~a1合😀\u00a0"];
const YAML = [
  ...[
    "\nscope: ",
    "\nintent: ",
    "\ndescription:",
    "\noutcomes:",
    "\n  desired:",
    "\n    - ",
    "\n      ",
    "\nsources: ",
  ],
  ...[
    "\nboundaries:\n  - deny: ",
    "\nalignment: ",
    "toString: ",
    "__proto__: ",
    "&a ",
    "*a",
    "!!set ",
    "!!binary ",
    ": ",
  ],
];
const MARKDOWN = [
  ...["\n## Plan\n", "\n## Prerequisites\n", "\n### 1. ", "\n- [ ] ", "\n  - [x] ", "\n1. ", "\n> ", "\n```\n", "\n\n"],
  ...["<!--", "-->", "[[", "](", "./a", "http://a", "\n[a]: ", "\nAfter: 1", "\nFiles: ", "Traces to desired[0] "],
  ...["\n### Requirement: 1", "\n- **FR-001**: ", "\n|a|\n|-|\n", "[NEEDS CLARIFICATION"],
];
const jumble = (pieces) => {
  const piece = fc.oneof(fc.constantFrom(...pieces), fc.constantFrom(...SIGNS));
  return fc.array(piece, { maxLength: 30, size: "max" }).map((parts) => parts.join(""));
};
const anyFile = fc.tuple(jumble(YAML), jumble(MARKDOWN)).map(([yaml, body]) => `---\n${yaml}\n---\n${body}`);
const frontmatterOf = (text) => parseFrontmatter(splitFrontmatter(text));

describe("any jumble", () => {
  it("is parsed in every format, into lines that exist and ids that differ", () => {
    fc.assert(
      fc.property(anyFile, fc.constantFrom(...READERS), (text, [type, format]) => {
        const file = parseTreeFile("a", text, type, format);
        const placed = [file.outcomes, file.links, file.plan?.steps, file.todo, file.frontmatter.fault].flat();
        const last = text.split("\n").length;
        expect(placed.filter((thing) => thing && !(thing.line >= 1 && thing.line <= last))).toEqual([]);
        expect(new Set(file.outcomes.map(({ id }) => id)).size).toBe(file.outcomes.length);
      }),
      { numRuns: 800 },
    );
  });

  it("is validated, mapped, searched and read by the server", async () => {
    const names = [".aide", "plan.aide", "todo.aide"];
    const texts = fc.sample(anyFile, 600);
    const files = Object.fromEntries(texts.map((text, at) => [`m${Math.floor(at / 3)}/${names[at % 3]}`, text]));
    const { call } = open(files);
    expect((await call("validate")).counts["parse-error"]).toBeLessThan(600);
    expect((await call("discover", { path: "." })).stage).toBe("interview");
    expect((await call("discover", { query: "plan" })).total).toBeGreaterThan(0);
    for (const path of Object.keys(files).slice(0, 100)) expect((await call("read", { path })).path).toBe(path);
  });
});

describe("the repair of frontmatter", () => {
  it("keeps every line's number", () => {
    fc.assert(
      fc.property(jumble(YAML), (source) => repairYaml(source).text.split("\n").length === source.split("\n").length),
      { numRuns: 1500 },
    );
  });

  it("changes nothing that a YAML library wrote", () => {
    const text = jumble(["word ", "Shows: ", " #1", "\n- ", "\nintent: "]).map((each) => each.trim());
    const fields = fc.record({ description: text, note: text, outcomes: fc.record({ desired: fc.array(text) }) });
    fc.assert(
      fc.property(fields, fc.constantFrom(0, 30), (given, lineWidth) => {
        const source = stringify(given, { lineWidth });
        expect(frontmatterOf(`---\n${source}---\n`)).toMatchObject({ fields: parse(source), unsafe: [] });
      }),
      { numRuns: 800 },
    );
  });

  it("gives any outcome that starts with a word as it was typed", () => {
    const word = fc.constantFrom("a", "b:", "#1", "`c`", "@d", '"e"', "it's", "[f]", "{g}", "*h", "&", "-", "|", "合:");
    const sentence = fc.array(word, { maxLength: 8 }).map((words) => ["Shows", ...words].join(" "));
    fc.assert(
      fc.property(sentence, fc.boolean(), (typed, wraps) => {
        const lines = `    - ${wraps ? typed.replace(/ (?=\S+$)/, "\n      ") : typed}`;
        expect(frontmatterOf(withDesired(lines)).fields.outcomes.desired).toEqual([typed]);
      }),
      { numRuns: 800 },
    );
  });
});

// In linear time each text takes a fraction of a second. Quadratic time would be some 10,000 million steps for each.
describe("a long run of one piece", () => {
  const run = (piece, size) => piece.repeat(Math.min(size / piece.length, piece.includes("\n") ? 10_000 : size));

  it.each([
    ["a paragraph", (text) => `See ./a ${text}x`, "intent"],
    ["a heading", (text) => `### 1. A${text}x`, "plan"],
    ["a step's field", (text) => `### 1. A\n- [ ] a\nFiles: a${text}x`, "plan"],
    ["a todo's item", (text) => `- [ ] a${text}x`, "todo"],
    ["a description", (text) => `---\ndescription: a${text}x\n---\n`, "intent"],
  ])("is read at once in %s", (_, place, type) => {
    for (const piece of [..." [`*(<#:|.", "<!--", "[[", "](", "\n", "\n- [ ] a", "\n### 1. a"]) {
      const text = place(run(piece, 150_000));
      expect(parseTreeFile("a", text, type, aide).type).toBe(type);
    }
  });
});
