// Shares the trials out among the machine's cores, until they are done or the session is ended.
import { join } from "node:path";
import type { Finding } from "../../../schemas/strengths.js";
import type { Plan } from "../../../src/anchor/challenge/plan.js";
import { Trial } from "../../../src/anchor/challenge/trial.js";
import { keepFinding } from "../../../src/anchor/proof/strength/store.js";
import { Project } from "../../../src/disk/project.js";
import { type Contents, contentsOf } from "./contents.js";
import { Copy } from "./copy.js";
import { CopyRig } from "./copy-rig.js";
import { Keeper } from "./keeper.js";

interface Options {
  jobs: number;
  /** Ends the session. The trials that are under way are dropped. */
  signal: AbortSignal;
  onFinding(plan: Plan, finding: Finding): void;
}

export interface Totals {
  runs: number;
  /** What git ignores, and was too large to copy. */
  leftOut: string[];
}

export async function runTrials(
  root: string,
  plans: readonly Plan[],
  { jobs, signal, onFinding }: Options,
): Promise<Totals> {
  if (plans.length === 0 || signal.aborted) return { runs: 0, leftOut: [] };
  const project = new Project(root, { signal });
  const keeper = await Keeper.start();
  const rigs: CopyRig[] = [];
  let contents: Promise<Contents> | undefined;
  const rigFor = (worker: number): Promise<CopyRig> =>
    project.once(`rig ${worker}`, async () => {
      contents ??= contentsOf(project, keeper.folder);
      const own = join(keeper.folder, String(worker));
      const rig = new CopyRig(project, await Copy.make(project, await contents, join(own, "copy")), keeper, own);
      rigs.push(rig);
      return rig;
    });

  const again: Plan[] = [];
  const work = async (worker: number, queue: Plan[], isAlone: boolean): Promise<void> => {
    for (let plan = queue.shift(); plan && !signal.aborted; plan = queue.shift()) {
      const { contended, ...finding } = await new Trial(project, plan, () => rigFor(worker)).run();
      if (contended && !isAlone) again.push(plan);
      else if (!signal.aborted) {
        await keepFinding(new Project(root), plan.claim, plan.inputs, finding);
        onFinding(plan, finding);
      }
    }
  };

  signal.addEventListener("abort", () => keeper.stop());
  const [queue, count] = [[...plans], Math.min(jobs, plans.length)];
  const workers = Array.from({ length: count }, (_, worker) => work(worker, queue, count === 1));
  try {
    await Promise.all(workers);
    await work(0, again, true);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    // No worker may still be writing when the folder goes.
    queue.length = 0;
    keeper.stop();
    await Promise.allSettled(workers);
    await keeper.close();
  }
  const { leftOut = [] } = (await contents?.catch(() => undefined)) ?? {};
  return { runs: rigs.reduce((sum, rig) => sum + rig.runs, 0), leftOut };
}
