// The grammar decides which parentheses are redundant, so its precedence is checked against the compiler's.
import ts from "typescript";
import { expect, test } from "vitest";
import { factsOfBytes } from "../../src/code/facts.js";

const BINARY = "+ - * ** % << >>> < >= == & ^ | && || ?? in instanceof , = += ||=".split(" ");
const EXPRESSIONS = [
  ...BINARY.flatMap((operator) => [`@ ${operator} b`, `b ${operator} @`]),
  ...[
    "-",
    "!",
    "~",
    "typeof",
    "void",
    "delete",
    "await",
    "yield",
    "yield*",
    "new",
    "++",
    "<T>",
    "() =>",
    "async b =>",
  ].map((operator) => `${operator} @`),
  ...["++", "!", ".b", "?.b", "[b]", "(b)", "?.(b)", "<T>(b)", "`b`", " as T", " satisfies T", " ? b : c"].map(
    (operator) => `@${operator}`,
  ),
  ...["b ? @ : c", "b ? c : @", "new @(b)"],
];
const TYPES = ["@ | B", "B | @", "@ & B", "B & @", "@[]", "@[B]", "keyof @", "readonly @", "() => @", "new () => @"];
TYPES.push("@ extends B ? C : D", "B extends @ ? C : D", "B extends C ? D : @");

/** Forms that the compiler's parser lets through, but that no working program holds, with or without parentheses. */
const NOT_CODE = [
  /^\((?:new .*|.*[)`])\) \S*(?<![=>])= b$/,
  /^new \((?:new|a!)|^\(new a\)(?:!| <)|^\(new a\(b\)\)\?/,
  /^\(a\+\+\)<|^\(a\?.*`b`|^b < \(typeof|^\(a (?:as|satisfies) T\)!|^keyof \(readonly/,
];

/** The compiler's tree without parentheses, or nothing if the text has a syntax error. */
function compilerTree(text) {
  const source = ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest);
  const spell = (node) => {
    if (ts.isParenthesizedExpression(node)) return spell(node.expression);
    if (ts.isParenthesizedTypeNode(node)) return spell(node.type);
    const children = [];
    ts.forEachChild(node, (child) => void children.push(spell(child)));
    return `(${node.kind} ${node.operator ?? node.escapedText ?? ""} ${ts.isOptionalChain(node)} ${children.join("")})`;
  };
  return source.parseDiagnostics.length === 0 ? spell(source) : undefined;
}

test.each([
  ["expressions", EXPRESSIONS, (code) => `async function* f() { z = [${code}]; }`],
  ["types", TYPES, (code) => `type Z = ${code};`],
])("parentheses round %s count exactly when the compiler's tree differs", async (_, forms, wrap) => {
  const wrong = [];
  let compared = 0;
  for (const outer of forms) {
    for (const inner of forms.map((form) => form.replace("@", "a"))) {
      if (NOT_CODE.some((form) => form.test(outer.replace("@", `(${inner})`)))) continue;
      const codes = [outer.replace("@", inner), outer.replace("@", `(${inner})`)];
      const [bare, bracketed] = codes.map((code) => compilerTree(wrap(code)));
      if (!bare || !bracketed) continue;
      const [one, two] = await Promise.all(codes.map((code) => factsOfBytes("a.ts", Buffer.from(wrap(code)))));
      const isAssociative = /^b (&&|\|\||\?\?) \(.*\1|^(?:B ([|&]) \(.*\2|\(.* ([|&]) .*\) \3 B)/.test(codes[1]);
      const same = bare === bracketed || isAssociative;
      if (same !== (one.print === two.print)) wrong.push(`${same ? "alarm" : "MISSED"}: ${codes[1]}`);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(forms.length ** 2 / 2);
  expect(wrong.join("\n")).toBe("");
});
