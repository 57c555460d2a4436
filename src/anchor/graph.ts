import { shortHash } from "../project/hash.js";

export interface GraphNode {
  /** The node's own content. */
  print: string;
  /** When it last changed, and the path to blame for that. */
  changed: number;
  path: string;
  edges: readonly string[];
}

/** A node with all that it reaches. */
export interface Closure {
  digest: string;
  changed: number;
  /** The path that changed last. */
  newest: string;
}

interface Visit {
  key: string;
  node: GraphNode;
  order: number;
  lowest: number;
  nextEdge: number;
}

/**
 * Hashes each node together with all that it reaches, in time linear in the graph however many closures are asked
 * for. Nodes of a cycle share one digest; the cycles are found by Tarjan's method, on a stack of our own.
 */
export class Graph {
  readonly nodes = new Map<string, GraphNode>();
  private readonly closures = new Map<string, Closure>();

  constructor(private readonly load: (key: string) => Promise<GraphNode>) {}

  async closure(start: string): Promise<Closure> {
    const open = new Map<string, Visit>();
    const path: Visit[] = [];
    const unassigned: Visit[] = [];
    let order = 0;
    const enter = async (key: string): Promise<void> => {
      const node = await this.load(key);
      // An array that was pushed to has room for many more, and there is one for every file.
      node.edges = node.edges.slice();
      this.nodes.set(key, node);
      const visit = { key, node, order, lowest: order++, nextEdge: 0 };
      open.set(key, visit);
      path.push(visit);
      unassigned.push(visit);
    };

    if (!this.closures.has(start)) await enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const edge = visit.node.edges[visit.nextEdge++];
      if (edge !== undefined) {
        if (this.closures.has(edge)) continue;
        const seen = open.get(edge);
        if (seen) visit.lowest = Math.min(visit.lowest, seen.order);
        else await enter(edge);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest);
      if (visit.lowest === visit.order) this.close(unassigned.splice(unassigned.lastIndexOf(visit)));
    }
    return this.closures.get(start) as Closure;
  }

  /** The keys that some nodes reach, themselves included. Their closures must have been asked for. */
  reach(starts: readonly string[]): Set<string> {
    const reached = new Set(starts);
    for (const key of reached) for (const edge of this.nodes.get(key)?.edges ?? []) reached.add(edge);
    return reached;
  }

  private close(members: Visit[]): void {
    const parts = new Set<string>();
    let [changed, newest] = [0, ""];
    for (const { key, node } of members) {
      parts.add(`${key}\0${node.print}`);
      if (node.changed > changed) [changed, newest] = [node.changed, node.path];
      for (const edge of node.edges) {
        const below = this.closures.get(edge);
        if (below) parts.add(below.digest);
        if (below && below.changed > changed) [changed, newest] = [below.changed, below.newest];
      }
    }
    const closure = { digest: shortHash([...parts].sort().join("\n")), changed, newest };
    for (const { key } of members) this.closures.set(key, closure);
  }
}
