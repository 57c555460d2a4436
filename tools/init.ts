import * as z from "zod";
import { initCategory } from "../schemas/install.js";
import { hosts } from "../src/install/hosts/index.js";
import { applyInit, documentHints, firstSpecs, type InitOutcome, previewInit } from "../src/install/init.js";
import type { Prescription } from "../src/install/servers.js";
import { hostsOf, prepare } from "../src/install/setup.js";
import { type BrainHint, brainHints } from "../src/install/targets/brain.js";
import { call, defineTool, type NextCall } from "./define.js";
import { FIRST_PAGE_BYTES, jsonBytes } from "./paging.js";

const RULE =
  "Ask the person about one category at a time, with your structured question tool if you have one, and wait for " +
  "the answer. Call with that category only once they confirm.";

export interface InitData extends InitOutcome {
  framework: string;
  frameworks: string[];
  instructions?: string;
  brainHints?: BrainHint[];
  prescription?: Prescription;
  needSpec?: { path: string; reason: string }[];
  next?: NextCall[];
}

export const init = defineTool({
  name: "aide_init",
  description:
    "Set the project up for coding agents. No category: a preview. " + "Ask the person before each category.",
  returns: [
    "Without `category`: `framework`, `frameworks`, `steps[{name,category,filePath,status,note?}]` with `would-create`, `would-skip` or `exists`, `brainHints`, and the wizard's `instructions`. When the list is long, a folder's like files become one step with a `count`.",
    "With `category`: `steps` with `created`, `exists`, `skipped` or `malformed`. `file` narrows it to one `filePath`. `methodology` adds `needSpec[{path,reason}]`.",
    "`mcp` returns `prescription{key,entry}`, and writes it only with `apply: true`. `brain` takes a vault as `brainPath`.",
  ].join("\n\n"),
  readOnly: false,
  rootParameter: "path",
  input: z.object({
    framework: z
      .string()
      .optional()
      .describe(`Comma-separated: ${hosts.map(({ id }) => id).join(", ")}`),
    path: z.string().optional().describe("Project root"),
    category: initCategory.optional().describe("The part to add"),
    file: z.string().optional().describe("Only this filePath"),
    brainPath: z.string().optional().describe("Vault to use as the brain"),
    apply: z.boolean().optional().describe("Write the mcp entry"),
  }),
  narrowedBy: ["category"],
  positionals: ["path"],
  async run({ framework, path, category, file, brainPath, apply }, project): Promise<InitData> {
    const setup = prepare(project, "init", framework);
    const chosen = hostsOf(setup);
    const callFor = (name: string): NextCall =>
      call("aide_init", {
        category: name,
        framework,
        path,
        ...(name === "mcp" && { apply: true, file }),
        ...(name === "brain" && { brainPath }),
      });

    if (!category) {
      const hints = brainHints(project);
      const documents = await documentHints(project);
      const answer = ({ steps, warnings }: InitOutcome): InitData => {
        // One category, as that is how the person is asked. Hooks are never suggested: they have to be wanted.
        const step = steps.find((each) => each.status === "would-create" && each.category !== "hooks");
        const next = [step ? callFor(step.category) : call("aide_info", { doctor: true, root: path })];
        return { ...chosen, instructions: RULE, steps, warnings: [...warnings, ...documents], brainHints: hints, next };
      };
      return answer(
        previewInit(setup, undefined, { brainPath }, (each) => jsonBytes(answer(each)) <= FIRST_PAGE_BYTES),
      );
    }
    if (category === "mcp") {
      const outcome = apply ? await applyInit(setup, category, { file }) : previewInit(setup, [category], { file });
      const next = outcome.steps.some((step) => step.status === "would-create") ? [callFor(category)] : [];
      return { ...chosen, ...outcome, prescription: outcome.steps[0]?.prescription, next };
    }
    const outcome = await applyInit(setup, category, { file, brainPath });
    return { ...chosen, ...outcome, needSpec: category === "methodology" ? await firstSpecs(project) : undefined };
  },
});
