/** A node of a parsed file, copied out of WebAssembly so that reading it is cheap and nothing needs freeing. */
export class SyntaxNode {
  readonly children: SyntaxNode[] = [];
  /** Its place among its parent's children. */
  readonly index: number;
  /** It is, or holds, something the grammar could not read. */
  broken = false;

  constructor(
    readonly source: string,
    readonly parent: SyntaxNode | undefined,
    readonly type: string,
    readonly named: boolean,
    readonly field: string | undefined,
    readonly start: number,
    readonly end: number,
  ) {
    this.index = parent ? parent.children.push(this) - 1 : 0;
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  get next(): SyntaxNode | undefined {
    return this.parent?.children[this.index + 1];
  }

  get previous(): SyntaxNode | undefined {
    return this.index > 0 ? this.parent?.children[this.index - 1] : undefined;
  }

  /** The children that are more than punctuation or a keyword. */
  get parts(): SyntaxNode[] {
    return this.children.filter((child) => child.named);
  }

  get(field: string): SyntaxNode | undefined {
    return this.children.find((child) => child.field === field);
  }

  find(...types: string[]): SyntaxNode | undefined {
    return this.children.find((child) => types.includes(child.type));
  }

  all(...types: string[]): SyntaxNode[] {
    return this.children.filter((child) => types.includes(child.type));
  }
}

export interface Comment {
  start: number;
  end: number;
  text: string;
}

/** Comments are kept apart from the nodes: where a grammar hangs them depends on formatting. */
export class SyntaxTree {
  private lineStarts: number[] | undefined;

  constructor(
    readonly text: string,
    readonly root: SyntaxNode,
    /** Every node, in source order, parents first. */
    readonly nodes: SyntaxNode[],
    readonly comments: Comment[],
  ) {}

  lineOf(offset: number): number {
    if (!this.lineStarts) {
      this.lineStarts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) {
        this.lineStarts.push(at + 1);
      }
    }
    return countUpTo(this.lineStarts, offset, (start) => start);
  }

  /** The index of the last comment that ends at or before the offset, or -1. */
  commentBefore(offset: number): number {
    return countUpTo(this.comments, offset, (comment) => comment.end) - 1;
  }

  /** The blanks between the start of the line and the offset; undefined when anything else is there. */
  indentAt(offset: number): string | undefined {
    let at = offset;
    while (this.text[at - 1] === " " || this.text[at - 1] === "\t") at--;
    return at === 0 || this.text[at - 1] === "\n" ? this.text.slice(at, offset) : undefined;
  }
}

function countUpTo<T>(sorted: T[], limit: number, position: (item: T) => number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (position(sorted[middle] as T) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A node's children, with whatever the parser salvaged inside an error lifted to the same level. */
export function statementsOf(node: SyntaxNode | undefined): SyntaxNode[] {
  if (!node?.broken) return node?.children ?? [];
  return node.children.flatMap((child) => (child.type === "ERROR" ? child.children : [child]));
}
