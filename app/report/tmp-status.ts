import { linkedArtifacts } from "../../src/hub/linked-features.js";
import type { Project } from "../../src/project/project.js";
import { findTreeFiles, loadTreeFiles } from "../../src/tree/files.js";
import type { Subject } from "./model.js";

type A = Pick<Subject, "drift" | "promises">;
export async function projectStatus(project: Project) {
  let n = 0,
    d = 0;
  const P = [
    "proven",
    "proven",
    "proven",
    "proven",
    "proven",
    "failing",
    "proven",
    "proven",
    "stale",
    "stale",
    "proven",
    "unbound",
    "proven",
    "proven",
    "reworded",
    "proven",
    "proven",
    "missing",
    "unrun",
  ] as const;
  const D = ["in-sync", "in-sync", "code-changed", "in-sync", "spec-changed", "unsealed", "ancestor-changed"] as const;
  const a = (os: { id: string; text: string }[]): A => {
    const state = D[d++ % 7]!;
    return {
      drift: {
        state,
        changes:
          state == "code-changed"
            ? [{ kind: "symbol", change: "added", name: "applyCoupon", path: "src/cart/cart.js" }]
            : [],
      },
      promises: os.map((o) => ({ ...o, proof: P[n++ % 19]!, tests: ["src/cart/cart.test.js::sums the lines"] })),
    };
  };
  const specs = (await loadTreeFiles(project, await findTreeFiles(project)))
    .filter((f) => f.type == "intent")
    .map((file) => ({ file, assessment: a(file.outcomes) }));
  return {
    specs,
    packs: (await linkedArtifacts(project)).map((x) => ({ name: x.name, assessment: a(x.features) })),
    entries: specs.map((s, i) => ({
      tier: [1, 3, 3, 3, 4, 3][i % 6]!,
      message: "desired[1] is failing: A coupon never takes the total below zero.",
      fix: "Fix the code, then run `intentree verify`.",
      path: s.file.path,
      line: 7 as number | undefined,
      accepted_drift: false,
      artifact: undefined as string | undefined,
    })),
  };
}
