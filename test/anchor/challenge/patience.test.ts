// When a slow run counts as a hang. The runs are described and not made, so that no test waits for a clock.
import { expect, it } from "vitest";
import { planOf } from "../../../src/anchor/challenge/plan.js";
import { Trial } from "../../../src/anchor/challenge/trial.js";
import { specSubject } from "../../../src/anchor/promises/subject.js";
import { claimsOf } from "../../../src/anchor/proof/strength/strength.js";
import { Project } from "../../../src/disk/project.js";
import { specNamedBy } from "../../../src/tree/modules.js";
import { CART, challenged, FLOORS, NO_FLOOR, NODE, nodeTests } from "./challenged.js";

const FOR_EVER = Number.POSITIVE_INFINITY;

it.each([
  ["a build that any edit starts is no hang", { edited: 60_000, faulty: 60_000 }, "weak", 5],
  ["a hang is one after such a build too", { edited: 60_000, faulty: FOR_EVER }, "guarded", 4],
  ["a hang with no build is waited for once", { edited: 1000, faulty: FOR_EVER }, "guarded", 3],
])("%s", async (_, times, strength, expectedRuns) => {
  const { root } = await challenged({ ...NODE, "cart/cart.js": CART, "cart/cart.test.js": nodeTests(FLOORS) }, [
    ["cart/cart.test.js::floors", NO_FLOOR],
  ]);
  const project = new Project(root);
  const [claim] = claimsOf(project, specSubject(project, specNamedBy(project, "cart")));
  let runs = 0;
  const run = async ({ edits, timeoutMs = FOR_EVER }) => {
    runs++;
    const text = edits.get("cart/cart.js");
    if (text?.includes("function") === false) return { outcome: "broken", ms: 1000 };
    const ms = text === undefined ? 1000 : text.includes("Math.max") ? times.edited : times.faulty;
    return ms > timeoutMs ? { outcome: "timed-out", ms: timeoutMs } : { outcome: "passed", ms };
  };
  const finding = await new Trial(project, await planOf(project, claim), async () => ({ run })).run();
  expect([finding.strength, runs]).toEqual([strength, expectedRuns]);
});
