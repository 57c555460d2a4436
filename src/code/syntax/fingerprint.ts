import { shortHash } from "../../text/hash.js";
import type { Comment, SyntaxNode, SyntaxTree } from "./tree.js";

/** A finished token, or a node that is still to be spelled out. */
export type Piece = string | SyntaxNode;

/** What a language's formatters may change. Whatever these rules do not mention counts. */
export interface Format {
  /** How to spell a node: nothing drops it, and undefined keeps its type and children as they are. */
  respell(node: SyntaxNode, tree: SyntaxTree): Piece[] | undefined;
  isBody(node: SyntaxNode): boolean;
  /** Whether a comment's words count. */
  isDirective?(comment: Comment, tree: SyntaxTree): boolean;
  /** For comments that hold code, or of which more than the words counts: the text that stands for each. */
  spellComments?(tree: SyntaxTree): Map<Comment, string>;
  /** Types of nodes that list statements or members: a syntax error is confined to the innermost. */
  blocks: ReadonlySet<string>;
}

interface Fingerprint {
  print: string;
  shape: string;
  /** The hash of a run of sibling nodes, each of which was named in `wanted`. */
  of(nodes: SyntaxNode[]): string;
}

type Span = { from: number; to: number };

const CLOSE = "\x02";

/** Text whose every character counts. The length keeps it from passing for several tokens. */
export function literal(text: string): string {
  return `\x03${text.length}:${text}`;
}

/** Pieces held together as one node of this type. Nesting is what lets parentheses be dropped. */
export function group<T>(type: string, pieces: T[]): (T | string)[] {
  return [`\x01${type}`, ...pieces, CLOSE];
}

/** Spells the tree as a stream of tokens that formatting cannot change, and hashes that. */
export function fingerprint(tree: SyntaxTree, format: Format, wanted: ReadonlySet<SyntaxNode>): Fingerprint {
  const tokens: string[] = [];
  const spans = new Map<SyntaxNode, Span>();
  const bodies: Span[] = [];
  const spelled = format.spellComments?.(tree);
  const directives = tree.comments.filter((each) => spelled?.has(each) || format.isDirective?.(each, tree)).reverse();
  const damage = damageOf(tree, format);

  const spellDirectivesBefore = (offset: number): void => {
    while (directives.length > 0 && (directives.at(-1) as Comment).start < offset) {
      const comment = directives.pop() as Comment;
      tokens.push(literal(spelled?.get(comment) ?? spellDirective(comment, tree)));
    }
  };

  const pending: (Piece | Span)[] = [tree.root];
  for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
    if (typeof step === "string") {
      tokens.push(step);
      continue;
    }
    if ("to" in step) {
      step.to = tokens.length;
      continue;
    }
    const pieces = format.respell(step, tree);
    if (pieces?.length !== 0) spellDirectivesBefore(step.start);
    const isBody = format.isBody(step);
    if (isBody || wanted.has(step)) {
      const span = { from: tokens.length, to: tokens.length };
      spans.set(step, span);
      if (isBody) bodies.push(span);
      pending.push(span);
    }
    if (!pieces && step.children.length === 0 && step.parent) {
      tokens.push(step.text);
      continue;
    }
    if (!pieces) {
      tokens.push(`\x01${step.type}`);
      pending.push(CLOSE);
    }
    const inner = pieces ?? step.children;
    for (let at = inner.length - 1; at >= 0; at--) pending.push(inner[at] as Piece);
  }
  spellDirectivesBefore(Number.POSITIVE_INFINITY);

  const spell = (from: number, to?: number): string => tokens.slice(from, to).join("\0");
  const damaged = damage ? literal(tree.text.slice(damage.from, damage.to)) : "";
  const outline: string[] = [];
  let after = 0;
  for (const body of bodies) {
    if (body.from < after) continue;
    outline.push(spell(after, body.from));
    after = body.to;
  }
  outline.push(spell(after));
  // Remembered, because one statement can declare thousands of names.
  const hashes = new Map<SyntaxNode, string>();
  const hashOf = (node: SyntaxNode): string => {
    const span = spans.get(node);
    const trusted = span && !(damage && node.start < damage.to && node.end > damage.from);
    const hash = hashes.get(node) ?? shortHash(trusted ? spell(span.from, span.to) : node.text);
    hashes.set(node, hash);
    return hash;
  };
  return {
    print: shortHash(tokens.join("\0") + damaged),
    shape: shortHash(outline.join("\0") + (damage?.inBody ? "" : damaged)),
    of(nodes) {
      // A node can be spelled as part of its neighbour, as the second of two derives is.
      const kept = nodes.filter((node) => !spans.has(node) || spans.get(node)?.from !== spans.get(node)?.to);
      return kept.length === 1 ? hashOf(kept[0] as SyntaxNode) : shortHash(kept.map(hashOf).join());
    },
  };
}

/** The hash of some nodes by themselves, less the `holes` in them. No comment counts. */
export function printOf(
  tree: SyntaxTree,
  format: Format,
  nodes: readonly SyntaxNode[],
  holes: ReadonlySet<SyntaxNode>,
): string {
  const tokens: string[] = [];
  const pending: Piece[] = nodes.toReversed();
  for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
    if (typeof step === "string") tokens.push(step);
    else if (step.type === "ERROR") tokens.push(literal(step.text));
    else if (!holes.has(step)) {
      const plain = step.children.length === 0 ? [step.text] : group(step.type, step.children);
      for (const piece of (format.respell(step, tree) ?? plain).toReversed()) pending.push(piece);
    }
  }
  return shortHash(tokens.join("\0"));
}

function spellDirective(comment: Comment, tree: SyntaxTree): string {
  // At the end of a line it speaks of that line; on a line of its own, of the next.
  const trailing = !comment.text.startsWith("/*") && tree.indentAt(comment.start) === undefined;
  const words = comment.text.replace(/^#[ \t]*/, "#").replace(/\s+/g, " ");
  return `${trailing ? "<" : ">"}${words}`;
}

/**
 * The whole lines from the first statement with a syntax error to the last. Between them the parser may have taken
 * a string for code or for a comment, so there every character counts.
 */
function damageOf(tree: SyntaxTree, format: Format): (Span & { inBody: boolean }) | undefined {
  if (!tree.root.broken) return undefined;
  const damage = { from: 0, to: tree.text.length, inBody: false };
  let inBody = false;
  for (let node: SyntaxNode | undefined = tree.root; node && node.type !== "ERROR"; ) {
    const broken: SyntaxNode[] = node.children.filter((child) => child.broken);
    const [first, last] = [broken[0], broken.at(-1)];
    inBody ||= format.isBody(node);
    if (first && last && (node === tree.root || format.blocks.has(node.type))) {
      Object.assign(damage, { from: first.start, to: last.end, inBody });
    }
    node = first === last ? first : undefined;
  }
  const lineEnd = tree.text.indexOf("\n", Math.max(damage.from, damage.to - 1));
  const from = damage.from === 0 ? 0 : tree.text.lastIndexOf("\n", damage.from - 1) + 1;
  return { from, to: lineEnd < 0 ? tree.text.length : lineEnd, inBody: damage.inBody };
}
