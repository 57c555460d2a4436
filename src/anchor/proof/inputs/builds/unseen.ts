// Where a test was not watched, any build or installed copy that it can reach may be the code that ran.
import type { InputKey } from "../../../../../schemas/results.js";
import { packageDirOf } from "../../../../code/manifests.js";
import type { Project } from "../../../../disk/project.js";
import { foldersDownTo } from "../../../../text/paths.js";
import { Graph, type GraphNode } from "../graph.js";
import { keyOf, parseKey } from "../key.js";
import { programsOf } from "../toolchains/node.js";
import type { BuildCheck } from "./check.js";
import { copiesOf, doubtOfCopy } from "./copies.js";

/** For each of the tests that can reach an outdated build or copy, the reason. `graph` must hold what they depend on. */
export async function doubtsInReach(
  project: Project,
  graph: Graph,
  tests: readonly string[],
  builds: BuildCheck,
): Promise<Map<string, string>> {
  // "All of the package's source" has examples and old bundles in it. Of those, a test runs only the programs.
  const reach = new Graph(async (key) => {
    const { kind, path } = parseKey(key);
    const node: GraphNode = graph.nodes.get(key) ?? { print: "", edges: [] };
    if (kind === "source") return { print: "", edges: programsOf(project, path).map((file) => keyOf("code", file)) };
    return ["around", "setup"].includes(kind) ? { print: "", edges: [] } : node;
  });
  for (const test of tests) await reach.digest(keyOf("test", test));

  const homes = [...new Set(tests.map((test) => packageDirOf(project, test)))];
  const folders = [...new Set(homes.flatMap(foldersDownTo))];
  const doubts = new Map<InputKey, string>();
  for (const key of reach.nodes.keys()) {
    const { kind, path } = parseKey(key);
    if (kind !== "code" && kind !== "read") continue;
    const ofCopies = copiesOf(project, path, folders).flatMap((copy) => doubtOfCopy(project, copy, path) ?? []);
    const doubt = (await builds.doubt(path)) ?? ofCopies[0];
    if (doubt) doubts.set(key, doubt);
    await project.tick("Checking builds");
  }
  const trace = reach.tracer((key) => doubts.get(key));
  return new Map(tests.flatMap((test) => trace(keyOf("test", test)).map((doubt) => [test, doubt] as const)));
}
