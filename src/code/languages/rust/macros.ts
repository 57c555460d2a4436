// The grammar leaves a macro's arguments as bare tokens, and to an unknown macro any token may matter. Where they
// are known to be ordinary code, which rustfmt formats as such, they are parsed again.
import { group, type Piece } from "../../syntax/fingerprint.js";
import { parsePart } from "../../syntax/parser.js";
import { tokensOf, words } from "../../syntax/spelling.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";

const TAKES_EXPRESSIONS = words(`assert assert_eq assert_ne debug_assert debug_assert_eq debug_assert_ne dbg eprint
  eprintln format format_args panic print println todo unimplemented unreachable vec write writeln`);
const TAKES_ITEMS = words("lazy_static thread_local");
/** Each level of nested macros parses the levels inside it again. */
const MAX_DEPTH = 8;

const depths = new WeakMap<SyntaxNode, number>();
const ownMacros = new WeakMap<SyntaxTree, Set<string>>();

/** A token tree as the code that it is. Undefined when it has to stay tokens. */
export function spellTokenTree(tokens: SyntaxNode, tree: SyntaxTree): Piece[] | undefined {
  const owner = tokens.parent;
  if (owner?.type === "macro_rule") return asBlock(tokens, tree) ?? group("rule", tokens.children.slice(1, -1));
  const name = owner?.type === "macro_invocation" ? standardName(owner, tree) : "";
  if (TAKES_ITEMS.has(name)) return asBlock(tokens, tree);
  if (!TAKES_EXPRESSIONS.has(name)) return undefined;
  const array = reparse(tokens, tree, `[${tokens.text.slice(1, -1)}];`);
  return array?.type === "array_expression" ? group("arguments", withoutEnds(array)) : undefined;
}

function asBlock(tokens: SyntaxNode, tree: SyntaxTree): Piece[] | undefined {
  const inside = tokens.text.slice(1, -1).replace(/(?<=\bstatic\s{1,80})ref\b/g, "   ");
  const block = reparse(tokens, tree, `{${inside}}`);
  return block?.type === "block" ? [block] : undefined;
}

function withoutEnds(list: SyntaxNode): SyntaxNode[] {
  return list.children.slice(1, -1);
}

function reparse(tokens: SyntaxNode, tree: SyntaxTree, shown: string): SyntaxNode | undefined {
  let top = tokens;
  while (top.parent) top = top.parent;
  const depth = (depths.get(top) ?? 0) + 1;
  // The grammar takes `$x` in only some of the places where a name can stand.
  const named = shown.replace(/\$(?=\w)/g, "_");
  const root = depth > MAX_DEPTH || tokens.broken ? undefined : parsePart(tree, tokens.start, named);
  if (root) depths.set(root, depth);
  const node = root?.children[0]?.children[0];
  return node?.end === tokens.end ? node : undefined;
}

/** The name of the macro, unless it is a namesake of the standard one that this file defines or gives a path to. */
function standardName(call: SyntaxNode, tree: SyntaxTree): string {
  let own = ownMacros.get(tree);
  if (!own) {
    own = new Set(Array.from(tree.text.matchAll(/\bmacro_rules\s*!\s*(\w+)/g), (match) => match[1] ?? ""));
    ownMacros.set(tree, own);
  }
  const path = tokensOf(call.get("macro") ?? call).join("");
  return own.has(path) ? "" : path.replace(/^(?:::)?(?:std|core|alloc|lazy_static)::/, "");
}
