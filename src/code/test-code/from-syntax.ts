import { shortHash } from "../../text/hash.js";
import type { Language, TestFact } from "../language.js";
import { words } from "../syntax/spelling.js";
import type { TestList } from "../syntax/test-list.js";
import type { Comment, SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import { leavesOf } from "./bindings.js";
import { EVERY_NAME, type Piece, type Range, type TestCode, WHOLE_FILE } from "./model.js";
import { Pieces } from "./pieces.js";

const BLOCKS = words("block statement_block statement_list statements class_body declaration_list");
/** A suite that uses no other name only groups its tests. */
const GROUPS = words("describe suite context group cfg test .describe");
const WRAPS = words("expression_statement decorated_definition");
const PLAIN_ASSERTION = /^await\b|^(?:assert|expect|t\.)(?![\s\S]*(?:resolves|[rR]eject|poll|then|eventually|Async))/;
const PLAIN_TITLE = /string|identifier/;

/** A statement, after any attributes that stand beside it. */
type Statement = SyntaxNode[];

export function readSyntax(language: Language, tree: SyntaxTree): TestCode {
  return new SyntaxReader(language, tree).read();
}

class SyntaxReader {
  private readonly code: TestCode = { tests: [], support: [] };
  private readonly pieces: Pieces;
  private readonly places: TestList["places"];
  /** The tests, and all that holds one. */
  private readonly holders = new Set<SyntaxNode>();
  private readonly blocks: { node: SyntaxNode; scope: Range }[];
  private readonly spelled: [Comment, string][];

  constructor(
    private readonly language: Language,
    private readonly tree: SyntaxTree,
  ) {
    this.pieces = new Pieces(language, tree);
    this.places = language.tests(tree).places;
    this.spelled = [...(language.format.spellComments?.(tree) ?? [])];
    this.blocks = [{ node: tree.root, scope: WHOLE_FILE }];
    for (const [test, { fact }] of this.places) {
      for (let node = fact && (test as SyntaxNode | undefined); node && !this.holders.has(node); node = node.parent)
        this.holders.add(node);
    }
  }

  read(): TestCode {
    for (const { node, scope } of this.blocks) {
      for (const statement of statementsIn(node)) {
        if (this.holdsTest(statement)) this.open(statement, scope);
        else for (const piece of this.pieces.between(statement)) this.code.support.push({ ...piece, scope });
      }
    }
    for (const node of this.tree.nodes) {
      if (this.language.testStyle.isLifted?.(node))
        this.code.support.push({ ...this.pieces.of([node]), scope: WHOLE_FILE });
    }
    this.code.tests.sort((a, b) => a.at - b.at);
    return this.code;
  }

  private holdsTest(statement: Statement): boolean {
    return statement.some((node) => this.holders.has(node));
  }

  /** Takes apart a statement that is a test, or that holds some, as a suite or a loop does. */
  private open(statement: Statement, outer: Range): void {
    const holes = new Set<SyntaxNode>();
    const tests: { node: SyntaxNode; fact: TestFact; body?: SyntaxNode }[] = [];
    let isSuite = false;
    const pending = [...statement];
    for (const node of pending) {
      if (!this.holders.has(node)) continue;
      const place = this.places.get(node);
      if (place?.title && isPlain(place.title)) holes.add(place.title);
      // Under a condition or in a loop, a suite may not run at all.
      isSuite ||=
        place !== undefined &&
        (statement.includes(node) ||
          (WRAPS.has(node.parent?.type ?? "") && statement.includes(node.parent as SyntaxNode)));
      if (place?.fact) {
        const body = this.bodyOf(node);
        tests.push({ node, fact: place.fact, body });
        if (body) holes.add(body);
      } else if (BLOCKS.has(node.type)) {
        holes.add(node);
        this.blocks.push({ node, scope: [node.start, node.end - 1] });
      } else {
        for (const child of node.children) pending.push(child);
      }
    }

    const head = this.pieces.of(statement, holes);
    const scope: Range = [(statement[0] as SyntaxNode).start, (statement.at(-1) as SyntaxNode).end - 1];
    const onlyGroups = isSuite && tests.length === 0 && head.names.every((name) => GROUPS.has(name));
    if (!onlyGroups) this.code.support.push({ ...head, scope, test: tests[0]?.node.start });
    for (const { node, fact, body } of tests) {
      const own = body ? this.withComments(head, body) : head;
      this.code.tests.push({ fact, at: node.start, head: own, statements: body ? this.openBody(body) : [] });
      // A second function of its name would run in its place.
      if (/^test/i.test(fact.name) && !this.language.testStyle.testsAreCalls)
        this.code.support.push({ ...this.pieces.of(statement), declares: [fact.name], scope: outer, test: node.start });
    }
  }

  /** A test's own statements. Each also serves the subtests after it. */
  private openBody(body: SyntaxNode): Piece[] {
    const statements: Piece[] = [];
    const style = this.language.testStyle;
    const hasSubtests = this.holders.has(body);
    for (const statement of statementsIn(body)) {
      const node = statement.at(-1) as SyntaxNode;
      if (this.holdsTest(statement)) {
        this.open(statement, [body.start, body.end - 1]);
        continue;
      }
      const piece = this.pieces.of(statement);
      // What a test gives back is awaited or checked. Followed by another statement, it would be dropped.
      const isResult = node === body || style.isResult?.(node);
      const print = isResult && !PLAIN_ASSERTION.test(node.text) ? shortHash(`return ${piece.print}`) : piece.print;
      statements.push({ ...piece, print, declares: style.defers?.(node) ? [EVERY_NAME] : style.hoistedBy?.(node) });
      if (hasSubtests) this.code.support.push({ ...piece, scope: [node.end, body.end - 1] });
    }
    return statements;
  }

  /** A test's function is the last of its arguments. */
  private bodyOf(test: SyntaxNode): SyntaxNode | undefined {
    const callbacks = (test.get("arguments") ?? test.find("arguments"))?.parts ?? [test];
    return callbacks.flatMap((node) => node.children).findLast((node) => this.language.format.isBody(node));
  }

  /** A comment that counts in a fingerprint counts in its test too, since it may state the expected output. */
  private withComments(head: Piece, { start, end }: SyntaxNode): Piece {
    const inside = this.spelled.filter(([comment]) => start < comment.start && comment.start < end);
    return inside.length > 0 ? { ...head, print: shortHash(head.print + inside.map(([, text]) => text)) } : head;
  }
}

function isPlain(title: SyntaxNode): boolean {
  return PLAIN_TITLE.test(title.type) && !leavesOf(title).some(({ type }) => type === "(");
}

function statementsIn(block: SyntaxNode): Statement[] {
  let list = block;
  const isWrapper = (node: SyntaxNode): boolean => node.parts.length === 1 && BLOCKS.has(node.parts[0]?.type ?? "");
  while (list.parent && isWrapper(list)) list = list.parts[0] as SyntaxNode;
  if (list.parent && !BLOCKS.has(list.type)) return list.parts.length > 0 || list.named ? [[list]] : [];

  const statements: Statement[] = [];
  let attributes: SyntaxNode[] = [];
  for (const node of list.parts) {
    const isProse = node.type === "expression_statement" && node.parts[0]?.type === "string";
    if (node.type === "attribute_item") attributes.push(node);
    else if (!isProse && !/^(?:empty|pass)_statement$|^package_/.test(node.type)) {
      statements.push([...attributes, node]);
      attributes = [];
    }
  }
  return statements;
}
