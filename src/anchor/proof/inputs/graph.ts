import type { InputKey } from "../../../../schemas/results.js";
import type { Input } from "../../../disk/cache/sources.js";
import type { Trace } from "../../../disk/cache/trace.js";
import { shortHash } from "../../../text/hash.js";

export interface GraphNode {
  /** The node's own content. */
  print: string;
  edges: readonly InputKey[];
  /** The folders whose listings it was made from. A file removed from one of them alters it. */
  folders?: readonly string[];
}

/** The nodes of one cycle, or one node that is in none, with all that they reach. */
interface Closure {
  digest: string;
  members: readonly InputKey[];
  /** All that was read for it, where reads are traced. */
  input?: Input;
}

interface Visit {
  key: InputKey;
  node: GraphNode;
  order: number;
  lowest: number;
  nextEdge: number;
  read: Iterable<Input>;
}

/** Gives a few of the labels that are reached from a key, and at least one if there is any. */
export type Tracer = (start: InputKey) => readonly string[];

export const MAX_LABELS = 4;
const NO_LABELS: readonly string[] = [];

/**
 * Hashes each node together with all that it reaches, in time linear in the graph however many digests are asked
 * for. Nodes of a cycle share one digest; the cycles are found by Tarjan's method, on a stack of our own.
 */
export class Graph {
  readonly nodes = new Map<InputKey, GraphNode>();
  private readonly closures = new Map<InputKey, Closure>();

  /** Where `view` traces reads, each who asks for a digest is given the reads of all that it reaches. */
  constructor(
    private readonly load: (key: InputKey) => Promise<GraphNode>,
    private readonly view: { trace?: Trace } = {},
  ) {}

  async digest(start: InputKey): Promise<string> {
    const open = new Map<InputKey, Visit>();
    const path: Visit[] = [];
    const unassigned: Visit[] = [];
    let order = 0;
    const enter = async (key: InputKey): Promise<void> => {
      let read: Iterable<Input> = [];
      const load = (): Promise<GraphNode> => this.load(key);
      const node = await (this.view.trace?.during(load, (inputs) => (read = inputs)) ?? load());
      // An array that was pushed to has room for many more, and there is one for every file.
      node.edges = node.edges.slice();
      this.nodes.set(key, node);
      const visit = { key, node, order, lowest: order++, nextEdge: 0, read };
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
    const { digest, input } = this.closures.get(start) as Closure;
    this.view.trace?.rely(input);
    return digest;
  }

  /**
   * Finds the nodes to which `label` gives a name. All of a tracer's calls together take time linear in the graph. A
   * key's digest must have been asked for first.
   */
  tracer(label: (key: InputKey, node: GraphNode) => string | undefined): Tracer {
    const found = new Map<Closure, readonly string[]>();
    return (start) => {
      const top = this.closures.get(start) as Closure;
      const pending = [top];
      for (let closure = pending.at(-1); closure; closure = pending.at(-1)) {
        const below = found.has(closure) ? [] : this.below(closure);
        const waiting = pending.length;
        for (const each of below) if (!found.has(each)) pending.push(each);
        if (pending.length > waiting) continue;
        pending.pop();
        if (found.has(closure)) continue;
        const own = closure.members.flatMap((key) => label(key, this.nodes.get(key) as GraphNode) ?? []);
        const labels = own.concat(below.flatMap((each) => found.get(each) ?? []));
        found.set(closure, labels.length > 0 ? [...new Set(labels)].slice(0, MAX_LABELS) : NO_LABELS);
      }
      return found.get(top) ?? NO_LABELS;
    };
  }

  private below(closure: Closure): Closure[] {
    const edges = closure.members.flatMap((key) => this.nodes.get(key)?.edges ?? []);
    return edges.map((edge) => this.closures.get(edge) as Closure).filter((each) => each !== closure);
  }

  private close(members: Visit[]): void {
    const parts = new Set<string>();
    const inputs = new Set<Input>();
    for (const { key, node, read } of members) {
      for (const input of read) inputs.add(input);
      parts.add(`${key}\0${node.print}`);
      for (const edge of node.edges) {
        const below = this.closures.get(edge);
        if (below) parts.add(below.digest);
        if (below?.input !== undefined) inputs.add(below.input);
      }
    }
    const digest = shortHash([...parts].sort().join("\n"));
    const closure = { digest, members: members.map(({ key }) => key), input: this.view.trace?.join(inputs) };
    for (const { key } of members) this.closures.set(key, closure);
  }
}
