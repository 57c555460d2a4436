import type { Project } from "../disk/project.js";
import { pastOf } from "../git/past.js";
import { frozenBy } from "./guardrails.js";

interface Freeze {
  spec: string;
  /** Only the spec as it was at the base freezes it. */
  lifted: boolean;
}

/** Those of some changed paths that a spec freezes, or froze at `base`. A change cannot unfreeze its own code. */
export async function frozenAmong(
  project: Project,
  base: string,
  paths: readonly string[],
): Promise<Map<string, Freeze>> {
  const past = await pastOf(project, base);
  return past.read(async () => {
    const frozen = new Map<string, Freeze>();
    for (const path of paths) {
      const now = frozenBy(project, path);
      const spec = now ?? frozenBy(past, path);
      if (spec) frozen.set(path, { spec, lifted: now === undefined });
      await project.tick("Looking for frozen modules");
    }
    return frozen;
  });
}
