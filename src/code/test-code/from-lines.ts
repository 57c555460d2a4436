// For a language that is not parsed here. Indentation tells its blocks, and each line counts as it is written.

import { shortHash } from "../../text/hash.js";
import type { TestFact } from "../language.js";
import { type Piece, type Range, type TestCode, WHOLE_FILE } from "./model.js";
import { isCalledByRunner, XUNIT } from "./style.js";

interface Block {
  /** Its first line, after the attributes above it. */
  text: string;
  line: number;
  lines: Range;
  indent: number;
  children: Block[];
}

const MAX_DEPTH = 64;
const COMMENT = /^(?:#(?!\[|include|define|if)|\/\/|\/\*|\*|--\s)/;
const BRACKETS = /^(?:end|[{})\];,\s]+)$/;
const ATTRIBUTE = /^#?\[[\w\\].*\]$|^@\w+$/;
const TEST =
  /^@?(?:test|it)[ (]+["'](.+?)["']|^TEST\w*\((?:\w+, *)?"?([^")]+)|^def (test\w+)|\[(?:Fact|Theory|Test\w*)\b.*\] [^(]*?(\w+) *\(/;
const DECLARATION =
  /^(?:let\(:|def (?:self\.)?|(?:use|using) .*?)(\w+)(?:\W*$|\)|\()|^(?:(?:p\w+|static) )+[^(=]*?(\w+) *\(/;
const GROUP = /^(?:RSpec\.)?(?:describe|context) ".*" do$/;

/** `known` are its tests, where they are listed already. */
export function readLines(text: string, known: readonly TestFact[]): TestCode {
  const facts = new Map(known.map((fact) => [fact.line, fact]));
  const factOf = ({ text, line }: Block): TestFact | undefined => {
    const name = known.length === 0 && TEST.exec(text.slice(0, 500))?.slice(1).find(Boolean);
    return name ? { name, suites: [], line } : facts.get(line);
  };
  const holdsTest = (block: Block): boolean => factOf(block) !== undefined || block.children.some(holdsTest);

  const code: TestCode = { tests: [], support: [] };
  const read = (blocks: Block[], scope: Range): void => {
    for (const block of blocks) {
      const fact = factOf(block);
      if (fact) {
        const head = pieceOf(block, block.text.replace(fact.name, ""));
        code.tests.push({ fact, at: block.line, head, statements: block.children.map((child) => pieceOf(child)) });
      } else if (holdsTest(block)) {
        if (!GROUP.test(block.text)) code.support.push({ ...pieceOf(block, block.text), scope: block.lines });
        read(block.children, block.lines);
      } else {
        const name = DECLARATION.exec(block.text.slice(0, 500))?.slice(1).find(Boolean);
        code.support.push({
          ...pieceOf(block),
          scope,
          declares: name && !isCalledByRunner(XUNIT, name) ? [name] : undefined,
        });
      }
    }
  };
  read(blocksOf(text), WHOLE_FILE);
  return code;
}

function pieceOf(block: Block, text = spell(block)): Piece {
  return { print: shortHash(text), lines: block.lines, names: [...new Set(text.match(/[A-Za-z_]\w*/g))] };
}

function spell({ text, children }: Block): string {
  return `${text}{${children.map(spell).join("\n")}}`;
}

function blocksOf(source: string): Block[] {
  const top: Block[] = [];
  const open: Block[] = [];
  let attributes: { text: string; line: number }[] = [];
  for (const [at, whole] of source.split("\n").entries()) {
    const [line, indent] = [at + 1, whole.length - whole.trimStart().length];
    const text = whole.trim().replace(/\s+/g, " ").replaceAll("'", '"');
    if (text === "" || COMMENT.test(text)) continue;
    if (ATTRIBUTE.test(text)) {
      attributes.push({ text, line });
      continue;
    }
    const isBracket = BRACKETS.test(text);
    const hasEnded = (block: Block): boolean => block.indent > indent || (block.indent === indent && !isBracket);
    while (open.length > MAX_DEPTH || (open.length > 0 && hasEnded(open.at(-1) as Block))) open.pop();
    for (const block of open) block.lines[1] = line;
    if (isBracket) continue;
    const opening = [...attributes.map((each) => each.text), text].join(" ");
    const block: Block = { text: opening, line, lines: [attributes[0]?.line ?? line, line], indent, children: [] };
    (open.at(-1)?.children ?? top).push(block);
    open.push(block);
    attributes = [];
  }
  return top;
}
