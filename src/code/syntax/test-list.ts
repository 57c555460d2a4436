import type { TestFact } from "../language.js";
import type { SyntaxNode, SyntaxTree } from "./tree.js";

export type Title = Pick<TestFact, "name" | "dynamic" | "todo" | "fails" | "caseName" | "cases">;

export const UNKNOWN_TITLE: Title = { name: "*", dynamic: true };

const MAX_SUITES = 32;

/** Collects tests met in source order, and knows which suites each one lies in. */
export class TestList {
  readonly tests: TestFact[] = [];
  /** Where each test and suite stands in the tree. A suite has no fact. */
  readonly places = new Map<SyntaxNode, { fact?: TestFact; title?: SyntaxNode }>();
  private readonly open: (Title & { end: number })[] = [];

  constructor(private readonly tree: SyntaxTree) {}

  isInside(node: SyntaxNode): boolean {
    while ((this.open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= node.start) this.open.pop();
    return this.open.length > 0;
  }

  /** `at` is the node of its name, unless that is the call's first argument or the field `name`. */
  suite(node: SyntaxNode, title: Title, at?: SyntaxNode): void {
    this.isInside(node);
    this.places.set(node, { title: at ?? titleNode(node) });
    if (this.open.length < MAX_SUITES) this.open.push({ ...title, end: node.end });
  }

  /** A test is also the suite of any subtests within it. */
  test(node: SyntaxNode, title: Title, at?: SyntaxNode): void {
    this.isInside(node);
    const dynamic = title.dynamic || this.open.some((suite) => suite.dynamic);
    const suites = this.open.map((suite) => suite.name);
    const { name, todo, fails, caseName, cases } = title;
    const marks = {
      ...(dynamic && { dynamic }),
      ...(todo && { todo }),
      ...(fails && { fails }),
      ...(caseName && { caseName }),
    };
    const fact = { name, suites, line: this.tree.lineOf((at ?? node).start), ...marks, ...(cases && { cases }) };
    this.tests.push(fact);
    this.suite(node, title, at);
    this.places.set(node, { ...this.places.get(node), fact });
  }
}

function titleNode(node: SyntaxNode): SyntaxNode | undefined {
  return node.get("name") ?? (node.get("arguments") ?? node.find("arguments"))?.parts[0];
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", "\n": "" };

/** The text that a string literal's content stands for. */
export function decodeEscapes(content: string): string {
  return content.replace(/\\(?:u\{([\da-fA-F]{1,5})\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|([\s\S]))/g, (...match) => {
    const [, braced, four, two, char] = match;
    return char ? (ESCAPES[char] ?? char) : String.fromCodePoint(Number.parseInt(braced ?? four ?? two, 16));
  });
}
