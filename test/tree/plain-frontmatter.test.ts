import fc from "fast-check";
import { expect, it } from "vitest";
import { parseYamlFrontmatter, splitFrontmatter } from "../../src/tree/frontmatter.js";
import { readPlainFrontmatter } from "../../src/tree/plain-frontmatter.js";
import { spec } from "../support/folders.js";

const ODDITIES = [
  ...[" ", "  ", "\n", "\n\n", "\n  ", "\n    ", "\n      ", "\n    - ", "\t", "\u00a0", "\u2028", "\u0085", "\ufeff"],
  ...[
    ":",
    ": ",
    " #",
    "#",
    '"',
    "'",
    "\\",
    "- ",
    "? ",
    "[",
    "]",
    "{",
    ",",
    "&a ",
    "*a",
    "!",
    "|",
    ">",
    "%",
    "`",
    "...",
  ],
  ...[
    "null",
    "True",
    "1",
    ".5",
    "~",
    "客",
    "\nscope: a",
    "\noutcomes:",
    "\n  desired:",
    "\n  undesired: []",
    "\nnull: a",
  ],
];
const word = fc.constantFrom("cart", "Sums", "a/b", "null", "true", "(x)", "it's", "`a`", "合計", ".", "-", "3", "a:b");
const phrase = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(" "));
const value = (indent) =>
  fc.oneof(
    phrase.map((text) => `A ${text}`),
    phrase.map((text) => `"${text}"`),
    fc
      .tuple(fc.constantFrom(">", ">-", "Wrapped", "."), fc.array(phrase, { maxLength: 2 }))
      .map(([first, rest]) => [first, ...rest].join(`\n${indent}`)),
    { arbitrary: phrase, weight: 1 },
  );
const list = (kind) =>
  fc
    .array(value("      "), { maxLength: 2 })
    .map((items) => `  ${kind}:${items.map((item) => `\n    - ${item}`).join("") || " []"}`);
const field = (key) => value("  ").map((text) => `${key}: ${text}`);
const outcomes = fc.tuple(list("desired"), list("undesired")).map((lists) => `outcomes:\n${lists.join("\n")}`);

/** Frontmatter of the usual form, with up to two things put in or cut out. */
const source = fc
  .tuple(
    fc.tuple(field("scope"), field("intent"), outcomes, field("status")).chain((parts) => fc.shuffledSubarray(parts)),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...ODDITIES)), { maxLength: 2 }),
  )
  .map(([parts, edits]) =>
    edits.reduce((text, [place, cut, put]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + put + text.slice(at + cut);
    }, parts.join("\n")),
  );

it("reads the usual form", () => {
  const split = splitFrontmatter(spec({ undesired: [] }));
  expect(readPlainFrontmatter(split.source, 1)?.lines).toMatchObject({ scope: 2, "desired[0]": 7 });
});

it("gives what the full parser gives, or nothing", () => {
  let read = 0;
  const numRuns = Number(process.env.INTENTREE_RUNS ?? 10_000);
  fc.assert(
    fc.property(source, (text) => {
      const plain = readPlainFrontmatter(`${text}\n`, 3);
      if (!plain) return;
      read++;
      expect({ ...plain, unsafe: [] }).toEqual(parseYamlFrontmatter(`${text}\n`, 3));
    }),
    { numRuns },
  );
  expect(read).toBeGreaterThan(numRuns / 10);
}, 600_000);
