// For a language that is not parsed here. Indentation tells its blocks, and each line counts as it is written.

import { shortHash } from "../../text/hash.js";
import type { TestFact } from "../language.js";
import { type Offer, type Piece, type Range, type TestCode, WHOLE_FILE } from "./model.js";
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
/** What PHPUnit reads from a doc comment, and acts on. It counts as the attribute of that name would. */
const ANNOTATION =
  /^(?:\/\*)?\* ?@((?:dataProvider|requires|depends|group|test|testWith|doesNotPerformAssertions|(?:expected|before|after)\w*)\b.*?) ?(?:\*\/)?$/;
const TEST =
  /^@?(?:test|it)[ (]+["'](.+?)["']|^TEST\w*\((?:\w+, *)?"?([^")]+)|^def (test\w+)|\[(?:Fact|Theory|Test\w*)\b.*\] [^(]*?(\w+) *\(/;
const DECLARATION =
  /^(?:let\(:|def (?:self\.)?|(?:use|using) .*?)(\w+)(?:\W*$|\)|\()|^(?:(?:p\w+|static) )+[^(=]*?(\w+) *\(/;
const GROUP = /^(?:RSpec\.)?(?:describe|context) ".*" do$/;
const OWNER = /^(?:(?:#\[.*\]|abstract|final|public|internal|static) )*(class|module|trait) (?:\w+::)*(\w+)/;
const MATCHER = /^(?:RSpec::Matchers\.define|matcher)[ (]+:(\w+)/;
/** RSpec names a shared group by a title, which counts here as one name. */
const SHARED = /^(?:RSpec\.)?shared_\w+[ (]+(".*?"|:?\w+)/;
const TAKES_SHARED =
  /(?<=\b(?:it_behaves_like|it_should_behave_like|include_examples|include_context)[ (]{1,3})(?:".{0,200}?"|:?\w+)/g;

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
        // A trait that a class takes in may hold its tests and its set-up.
        const isTrait = scope !== WHOLE_FILE && block.text.startsWith("use ");
        const declares = name && !isTrait && !isCalledByRunner(XUNIT, name) ? [name] : undefined;
        code.support.push({ ...pieceOf(block), scope, declares });
      }
    }
  };
  const blocks = blocksOf(text);
  read(blocks, WHOLE_FILE);
  return { ...code, offers: offersIn(blocks) };
}

function offersIn(blocks: readonly Block[], owner?: { name: string; isModule: boolean }): Offer[] {
  return blocks.flatMap((block): Offer | Offer[] => {
    const text = block.text.slice(0, 500);
    const shared = SHARED.exec(text)?.[1];
    if (shared) return { piece: pieceOf(block), owner: shared };
    const [, kind, inner] = OWNER.exec(text) ?? [];
    if (inner) {
      const head = { piece: { ...pieceOf(block, block.text), lines: [block.line, block.line] as Range }, owner: inner };
      const members = offersIn(block.children, { name: inner, isModule: kind === "module" });
      return kind === "module" ? members : [head, ...members];
    }
    const declared = /^us(?:e|ing) /.test(text) ? undefined : (MATCHER.exec(text) ?? DECLARATION.exec(text));
    const name = declared?.slice(1).find(Boolean);
    const isRun = name !== undefined && (name.startsWith("test") || isCalledByRunner(XUNIT, name));
    // Many files may open one module as their namespace, so its name leads only to what a runner calls.
    const holder = isRun || !owner?.isModule ? owner?.name : undefined;
    if (name && !isRun) return { piece: pieceOf(block), owner: holder, name };
    return holder ? { piece: pieceOf(block), owner: holder } : offersIn(block.children);
  });
}

function pieceOf(block: Block, text = spell(block)): Piece {
  return {
    print: shortHash(text),
    lines: block.lines,
    names: [...new Set([...(text.match(/[A-Za-z_]\w*/g) ?? []), ...(text.match(TAKES_SHARED) ?? [])])],
  };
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
    const written = whole.trim().replace(/\s+/g, " ").replaceAll("'", '"');
    const annotation = ANNOTATION.exec(written.slice(0, 500))?.[1];
    const isRow = attributes.length > 0 && written.startsWith("* [");
    const text = annotation ? `#[${annotation}]` : isRow ? `#[row ${written}]` : written;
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
