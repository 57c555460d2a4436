// Chooses the few edits of one function.
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import type { OwnedRoutine } from "./routines.js";
import { brief, type FaultRules, type Splice, unparenthesized } from "./rules.js";

export interface Edit extends Splice {
  kind: "body" | "condition" | "operator" | "constant";
  line: number;
  /** For a person, on one short line. */
  says: string;
}

const SMALL_KINDS = ["condition", "operator", "constant"] as const;
const MAX_PER_KIND = 2;
const MAX_EDITS = 5;
/** Judging a node may read all of its function, so in generated code only the start and the short expressions are tried. */
const MAX_NODES = 3000;
const MAX_EXPRESSION_LENGTH = 300;

const LOGGER = /(?:^|[._])(?:console|s?log|logger|logging|warnings|System\.(?:out|err))(?:\(\))?\.\w+$/i;
const LOG_FUNCTION = /^(?:(?:this|self)\.)?_?(?:log|debug|warn|trace)$|^(?:log|tracing)::/;

/** The emptied body, then the first of each other kind, then the second. */
export function editsOf(routine: OwnedRoutine, rules: FaultRules, tree: SyntaxTree): Edit[] {
  const { safe, inOpenLoops } = editableNodes(routine, rules);
  let small = smallEdits(safe, routine, rules, tree);
  if (small.length === 0) small = smallEdits(inOpenLoops, routine, rules, tree);
  const emptied = rules.emptied(routine);
  if (!emptied) return small.slice(0, MAX_EDITS);
  const says = `the body of ${routine.name} is emptied`;
  const body: Edit = { kind: "body", line: tree.lineOf(routine.node.start), ...emptied, says };
  return [body, ...small].slice(0, MAX_EDITS);
}

/** An edit in a loop's head, or in the body of an open loop, may keep it from ending, which costs a whole time-out. */
function editableNodes(routine: OwnedRoutine, rules: FaultRules): Record<"safe" | "inOpenLoops", SyntaxNode[]> {
  const nodes = { safe: [] as SyntaxNode[], inOpenLoops: [] as SyntaxNode[] };
  let skipTo = 0;
  let openTo = 0;
  for (const node of routine.nodes.slice(0, MAX_NODES)) {
    if (node.start < skipTo || !node.named) continue;
    const isLoopHead = node.parent && node.field !== "body" && rules.loopAt(node.parent);
    if (isLoopHead || rules.isAside(node) || onlyLogs(node, rules)) skipTo = node.end;
    else if (rules.loopAt(node) === "open") openTo = Math.max(openTo, node.end);
    else nodes[node.start < openTo ? "inOpenLoops" : "safe"].push(node);
  }
  return nodes;
}

/** A call that logs, or a branch that does nothing else. */
function onlyLogs(node: SyntaxNode, rules: FaultRules): boolean {
  let inner = node.get("alternative") ? node : (node.get("consequence") ?? node);
  while (/block$|^(?:expression_statement|statement_list)$/.test(inner.type) && inner.parts.length === 1) {
    inner = inner.parts[0] as SyntaxNode;
  }
  const callee = rules.calleeOf(inner)?.slice(-100);
  return callee !== undefined && (LOGGER.test(callee) || LOG_FUNCTION.test(callee));
}

function smallEdits(nodes: SyntaxNode[], routine: OwnedRoutine, rules: FaultRules, tree: SyntaxTree): Edit[] {
  const found: Record<(typeof SMALL_KINDS)[number], Edit[]> = { condition: [], operator: [], constant: [] };
  const add = (kind: keyof typeof found, { start, end }: SyntaxNode, replace: string, says: string): void => {
    found[kind].push({ kind, line: tree.lineOf(start), start, end, replace, says });
  };
  const turned = new Set<SyntaxNode>();
  for (const node of nodes) {
    const condition = found.condition.length < MAX_PER_KIND && rules.conditionOf(node, routine);
    if (condition) {
      turned.add(unparenthesized(condition));
      add("condition", condition, rules.negated(condition), `\`${brief(condition.text)}\` is turned round`);
    }
    if (node.end - node.start > MAX_EXPRESSION_LENGTH) continue;
    const swap = found.operator.length < MAX_PER_KIND && rules.operatorOf(node, routine);
    // The opposite comparison is the same fault as the condition turned round.
    if (swap && !(turned.has(node) && /[<>=]|^i|^not/.test(swap[1]))) {
      const [token, other] = swap;
      const isSpaced = /\s/.test(tree.text[token.end] ?? "");
      add("operator", token, isSpaced ? other : `${other} `, `\`${brief(token.text)}\` becomes \`${other}\``);
    }
    const constant = found.constant.length < MAX_PER_KIND && node.children.length <= 1 && rules.constantOf(node);
    if (constant) add("constant", node, constant[1] ?? constant[0], `\`${node.text}\` becomes \`${constant[0]}\``);
  }
  return Array.from({ length: MAX_PER_KIND }, (_, rank) =>
    SMALL_KINDS.flatMap((kind) => found[kind][rank] ?? []),
  ).flat();
}
