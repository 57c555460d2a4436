import type { InputKey } from "../../../../schemas/results.js";
import { remembered } from "../../../disk/cache/remembered.js";
import type { Project } from "../../../disk/project.js";
import type { Subject } from "../../promises/subject.js";
import { loadResults } from "../../runs/store.js";
import { Graph, type GraphNode } from "./graph.js";
import { keyOf, parseKey, pathOf } from "./key.js";
import { Nodes } from "./nodes.js";

/** Remembered by themselves, so that a new run does not make every node new. */
const recordedOutputs = remembered("outputs", (project) => loadResults(project).outputs);

const recordedNode = remembered("node", async (project, key) => {
  const nodes = await project.once(
    "inputs:nodes",
    async () => new Nodes(project, new Set(await recordedOutputs(project))),
  );
  return nodes.load(key as InputKey);
});

/** What test results depend on, as the disk is now. */
export class Dependencies {
  readonly graph: Graph;
  readonly nodes: Nodes;
  private readonly subjects = new Map<string, Subject>();
  private readonly used = new Map<string, () => readonly InputKey[]>();

  /** `newOutputs` are the reports and logs of a run that is not recorded yet. */
  constructor(
    private readonly project: Project,
    private readonly newOutputs: readonly string[] = [],
  ) {
    this.graph = new Graph((key) => this.load(key), project);
    this.nodes = new Nodes(project, new Set([...loadResults(project).outputs, ...newOutputs]));
  }

  /** The key for all that is assumed of a subject's governed code. */
  governed(subject: Subject): InputKey {
    this.subjects.set(subject.lockPath, subject);
    return keyOf("governed", subject.lockPath);
  }

  /** The key for a list of keys. They are asked for only once, as they may be many. */
  all(id: string, keys: () => readonly InputKey[]): InputKey {
    this.used.set(id, keys);
    return keyOf("used", id);
  }

  /** The print of every file and folder that was met so far, by its key. */
  prints(): Record<string, string> {
    const prints: Record<string, string> = Object.create(null);
    for (const [key, { print }] of this.graph.nodes) if (pathOf(key) !== undefined) prints[key] = print;
    return prints;
  }

  private async load(key: InputKey): Promise<GraphNode> {
    const { project, nodes } = this;
    await project.tick("Reading code", this.graph.nodes.size);
    const { kind, path } = parseKey(key);
    if (kind === "governed") return nodes.counted(await nodes.governedNode(this.subjects.get(path) as Subject));
    if (kind === "used") return nodes.counted({ print: "", edges: this.used.get(path)?.() ?? [] });
    return project.trace && this.newOutputs.length === 0 ? recordedNode(project, key) : nodes.load(key);
  }
}
