import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { decodeText, encodeLike } from "../../src/text/encoding.js";
import { canonicalPack } from "../hub/fixtures.js";
import { spec } from "../support/folders.js";
import { CODE, projectServer } from "../tree/projects.js";

const open = await projectServer();

const crlf = (text) => text.replaceAll("\n", "\r\n");
const ENCODED = [
  ["CRLF", (text) => Buffer.from(crlf(text))],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["a UTF-8 mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text) => iconv.encode(`\ufeff${crlf(text)}`, "utf-16le")],
  ["UTF-16BE", (text) => iconv.encode(`\ufeff${text}`, "utf-16be")],
  ["UTF-16 with no mark", (text) => iconv.encode(text, "utf-16le")],
  ["Windows-1252", (text) => iconv.encode(crlf(text), "windows-1252")],
  ["no final newline", (text) => Buffer.from(text.trimEnd())],
];
const FORMS = [
  ...ENCODED,
  ["blank lines before the fence", (text) => Buffer.from(text.replace(/^---/, "\n\n---"))],
  ["spaces after the fences", (text) => Buffer.from(text.replace(/^---$/gm, "---  "))],
];

const PLAN = "---\nintent: The café’s 5 €.\n---\n\n### 1. Crème\n\n- [ ] Sum.\n";
const clean = {
  "a/.aide": spec({ description: "A café’s cart.", desired: ["A crème brûlée is 5 € — “flat”."] }),
  "a/a.ts": CODE,
  "a/plan.aide": PLAN,
  "a/todo.aide": "- [x] Déjà vu.\n- [ ] Open.\n",
  "b/.aide": spec(),
  ".gitignore": "# café\nhidden/\n",
  "hidden/.aide": spec(),
  ".aide/config.yaml": "# café\nrules:\n  orphaned-spec: error\n",
  "openspec/specs/a/spec.md": "### Requirement: Crème\n\nIt SHALL cost 5 €.\n",
  "specs/001/spec.md": "# Café\n\n- **FR-001**: It MUST cost 5 €.\n",
  ".kiro/specs/a/requirements.md": "### Requirement 1\n\n1. WHEN crème THEN 5 €.\n",
  ...canonicalPack("pay", [{ id: "pay.charge", spec: "Charges the café 5 €." }]),
};

async function answers(files) {
  const { call, outcomes, findings } = open(files);
  return [
    await call("discover", { path: "." }),
    await Promise.all(["a", "openspec/specs/a", "specs/001", ".kiro/specs/a"].map(outcomes)),
    (await findings()).map(({ line: _, ...finding }) => finding),
    (await call("discover", { query: "brulee" })).hits.map(({ text }) => text),
    await call("canonical", { operation: "get", concept: "pay", columns: ["*"] }),
  ];
}

describe("a project saved in another form", async () => {
  const expected = await answers(clean);

  it.each(FORMS)("gives the clean answers with %s", async (_, form) => {
    const saved = Object.fromEntries(Object.entries(clean).map(([path, text]) => [path, form(text)]));
    expect(JSON.stringify(expected)).toContain("A crème brûlée is 5 € — “flat”.");
    expect(await answers(saved)).toEqual(expected);
  });

  it.each(FORMS)("keeps %s through an edit", async (_, form) => {
    const { root, call } = open({ ...clean, "a/plan.aide": form(PLAN) });
    await call("work", { operation: "tick", path: "a/plan.aide", item: "1" });
    expect(readFileSync(join(root, "a/plan.aide"))).toEqual(form(PLAN.replace("[ ]", "[x]")));
  });
});

describe("text that is not UTF-8", () => {
  it.each([
    "« Été » à Noël : déjà créé, cœur, naïve…",
    "«\u00a0été\u00a0» et «\u00a0café\u00a0»",
    "„Größe“, ‚Fuß‘, Maß — 5 m², 20 °C, § 3, ½, 3 µm, geht´s",
    "¿Cuál? ¡Sí! Año 1º, ações, NÃO",
    "Hyvää päivää, smörgåsbord, Þórður",
    "“café”… it’s £5 or €6 ©2026 • Acme™ ——————",
  ])("is read as Windows-1252 in: %s", (text) => {
    expect(decodeText(iconv.encode(text, "windows-1252"), "a")).toBe(text);
  });

  it.each([
    ["shift_jis", "合計"],
    ["shift_jis", "金額を表示"],
    ["shift_jis", "カート"],
    ["shift_jis", "仕様書"],
    ["euc-jp", "合計金額"],
    ["gbk", "购物车"],
    ["big5", "購物車總價"],
    ["euc-kr", "장바구니"],
    ["windows-1251", "Итог"],
    ["windows-1250", "Suma była błędna"],
    ["windows-1253", "Σύνολο"],
  ])("is refused in %s, as for %s, with its line", async (encoding, text) => {
    const project = open({ ".aide/intent.aide": iconv.encode(spec({ desired: [text] }), encoding) });
    expect(await project.findings()).toMatchObject([
      { rule: "parse-error", line: 7, message: expect.stringContaining("not UTF-8") },
    ]);
  });

  it.each(["café", "it’s", "合計", "Итог", "złoty", "😀"])("is refused where a stray byte follows %s", (text) => {
    const bytes = Buffer.concat([Buffer.from(`${text}\nprice\n`), Buffer.from("caf\xe9\n", "latin1")]);
    expect(() => decodeText(bytes, "a")).toThrow("a is not UTF-8 on line 3");
  });

  it("in a comment of .gitignore costs no rule", async () => {
    const project = open({ ".gitignore": iconv.encode("# ビルドの出力\nout/\n", "shift_jis"), "out/.aide": spec() });
    expect(await project.paths()).toEqual([]);
  });
});

it("any edit of a file in any form is read back as it was written", () => {
  const line = fc.string({ unit: fc.constantFrom(..."ab é€’Ã©合😀") }).map((text) => `- ${text}\n`);
  const text = fc.array(line, { minLength: 1 }).map((lines) => lines.join(""));
  fc.assert(
    fc.property(fc.constantFrom(...ENCODED), text, ([, form], after) => {
      const written = encodeLike(after, form("- café\n- two\n"), "a");
      expect(decodeText(written, "a").trimEnd()).toBe(after.trimEnd());
    }),
    { numRuns: 500 },
  );
});
