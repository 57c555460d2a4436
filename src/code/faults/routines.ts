// Divides a file into the functions that faults are made in.
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import type { FaultRules, Routine } from "./rules.js";

export interface OwnedRoutine extends Routine {
  /** The nodes of its body in source order, parents first, less those of the routines in it. */
  nodes: SyntaxNode[];
}

type Scope = { end: number; name: string; routine: OwnedRoutine | undefined };

/** In source order, under their full names. A function that the grammar could not read is left out. */
export function routinesIn(tree: SyntaxTree, rules: FaultRules): OwnedRoutine[] {
  const routines: OwnedRoutine[] = [];
  const scopes: Scope[] = [];
  let skipTo = 0;
  for (const node of tree.nodes) {
    if (node.start < skipTo) continue;
    while ((scopes.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= node.start) scopes.pop();
    const found = node.named ? rules.routineAt(node) : undefined;
    if (node.type === "ERROR" || (found && node.broken) || (node.named && rules.isExcluded(node))) {
      skipTo = node.end;
      continue;
    }
    const outer = scopes.at(-1);
    const opens = found && !(found.closure && outer?.routine) ? found : undefined;
    const ownName = opens?.name ?? (node.named ? rules.scopeAt(node) : undefined);
    if (ownName !== undefined) {
      const name = outer && !ownName.includes(" ") ? `${outer.name}.${ownName}` : ownName;
      const routine = opens && { ...opens, name, nodes: [] };
      if (routine) routines.push(routine);
      scopes.push({ end: node.end, name, routine: routine ?? outer?.routine });
    }
    const owner = scopes.at(-1)?.routine;
    if (owner && node.start >= owner.body.start) owner.nodes.push(node);
  }
  return routines;
}
