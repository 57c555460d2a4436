import * as z from "zod";
import { hasHub } from "../src/hub/layout.js";
import { nextStep } from "../src/status/next-step.js";
import { countRoutine, thinned } from "../src/status/overview.js";
import { projectStatus, proofTotals } from "../src/status/status.js";
import { strengthTotals } from "../src/status/strengths.js";
import { excerpt } from "../src/text/phrases.js";
import { countTiers } from "../src/tree/status-entry.js";
import { call, defineTool, firstFew } from "./define.js";

const FIRST_BYTES = 5500;
/** How many entries of each routine kind a first call lists, where not all fit. */
const ROUTINE_LISTED = 5;

export const status = defineTool({
  name: "aide_status",
  description: "What is broken (tier 1), blocked (2), unfinished (3) or uncovered (4), each with its fix.",
  returns: `
| Call | Data |
|---|---|
| \`()\` | \`tier_counts\`, \`proofs{proven,total,…}\` with a count for each state, \`strengths\` once a promise has been challenged, \`total\`, \`next_step\`, and the first \`entries[{tier,tier_code,message,fix,path,…}]\`. \`routine\` counts the kinds of which only a few are listed where not all fit: \`unbound\`, \`open-items\`, \`no-spec\` and \`unsealed\`. |
| \`(tier)\`, \`(pack)\`, \`(path)\` | the same, with all entries that match. \`tier\` filters the entries and not the counts. |

[Anchoring](anchoring.md#the-tiers) has the table of tiers.`,
  readOnly: true,
  input: z.object({
    tier: z.int().min(1).max(4).optional().describe("List this tier"),
    pack: z.string().optional().describe("An artifact"),
    path: z.string().optional().describe("A file or folder"),
  }),
  narrowedBy: ["tier", "pack", "path"],
  positionals: ["path"],
  async run({ tier, pack, path }, project) {
    const found = await projectStatus(project, {
      pack,
      path: path === undefined ? undefined : project.existingPath(path),
    });
    const entries = found.entries.filter((each) => tier === undefined || each.tier === tier);
    const step = nextStep(project, found);
    const summary = {
      hub_path: hasHub(project) ? ".ae_hub" : undefined,
      tier_counts: countTiers(found.entries),
      proofs: proofTotals(found),
      strengths: strengthTotals([...found.specs, ...found.packs].flatMap(({ assessment }) => assessment.promises)),
      total: entries.length,
      next_step: step && excerpt(step.text, 500),
      warnings: found.unreadable.slice(0, 5).map((cause) => `Not counted: ${excerpt(cause, 300)}`),
    };
    if (tier !== undefined || pack !== undefined || path !== undefined) return { ...summary, entries };

    const allFit = firstFew(entries, FIRST_BYTES).length === entries.length;
    const first = new Set(allFit ? entries : firstFew(thinned(entries, ROUTINE_LISTED), FIRST_BYTES));
    const unlisted = new Set(entries.filter((each) => !first.has(each)).map((each) => each.tier));
    const next = [
      ...(step?.suggests ? [call("aide_anchor", { operation: "suggest" })] : []),
      ...(allFit ? [call("aide_validate")] : [...unlisted].map((each) => call("aide_status", { tier: each }))),
    ];
    return { ...summary, routine: countRoutine(entries), entries: [...first], next };
  },
});
