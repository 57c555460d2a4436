import * as z from "zod";
import { resolution, upgradeCategory } from "../schemas/install.js";
import type { Result, Status } from "../src/install/decide.js";
import type { Row } from "../src/install/listing.js";
import type { Prescription } from "../src/install/servers.js";
import { hostsOf, prepare } from "../src/install/setup.js";
import {
  applyUpgrade,
  type CategoryState,
  isPending,
  previewUpgrade,
  type UpgradePreview,
} from "../src/install/upgrade.js";
import { call, defineTool, type NextCall } from "./define.js";
import { FIRST_PAGE_BYTES, jsonBytes } from "./paging.js";

const RULE =
  "Ask the person about one category at a time, with your structured question tool if you have one, and wait for " +
  "the answer. Apply only what they confirm. Settle each conflict with file and resolve, and name every backup.";

export interface UpgradeData {
  framework: string;
  frameworks: string[];
  instructions?: string;
  categories?: CategoryState[];
  files?: Row<Result | Status>[];
  prescription?: Prescription;
  warnings: string[];
  next?: NextCall[];
}

export const upgrade = defineTool({
  name: "aide_upgrade",
  description:
    "Update the installed bundle, merging the user's edits. No category: a preview. " +
    "Ask the person before each category.",
  returns: [
    "Without `category`: `framework`, `frameworks`, `categories[{category,summary,files[{name,filePath,status,note?}]}]` with `matches`, `differs`, `missing`, `customized`, `conflict`, `malformed` or `obsolete`, and the wizard's `instructions`.",
    "With `category`: `files` with `matches`, `created`, `updated`, `merged`, `customized`, `conflict`, `removed`, `skipped` or `malformed`, each with its `backup` where one was made. `file` narrows it to one `filePath`; `resolve` settles conflicts.",
    "`mcp` returns `prescription{key,entry}`, and writes it only with `apply: true`.",
  ].join("\n\n"),
  readOnly: false,
  destructive: true,
  rootParameter: "path",
  input: z.object({
    framework: z.string().optional().describe("As for aide_init"),
    path: z.string().optional().describe("Project root"),
    category: upgradeCategory.optional().describe("The part to update"),
    file: z.string().optional().describe("Only this filePath"),
    resolve: resolution.optional().describe("The user's text, in a conflict"),
    apply: z.boolean().optional().describe("Write the mcp entry"),
  }),
  narrowedBy: ["category"],
  positionals: ["path"],
  async run({ framework, path, category, file, resolve, apply }, project): Promise<UpgradeData> {
    const setup = prepare(project, "upgrade", framework);
    const hosts = hostsOf(setup);
    const callFor = ({ category: name }: CategoryState): NextCall =>
      call("aide_upgrade", { category: name, framework, path, ...(name === "mcp" && { apply: true, file, resolve }) });

    if (!category) {
      const answer = (outcome: UpgradePreview): UpgradeData => {
        return { ...hosts, instructions: RULE, ...outcome, next: outcome.categories.filter(isPending).map(callFor) };
      };
      return answer(previewUpgrade(setup, undefined, (outcome) => jsonBytes(answer(outcome)) <= FIRST_PAGE_BYTES));
    }
    if (category === "mcp" && !apply) {
      const { categories, warnings } = previewUpgrade(setup, [category]);
      const files = categories.flatMap((state) => state.files);
      const next = categories.filter(isPending).map(callFor);
      return { ...hosts, files, prescription: files[0]?.prescription, warnings, next };
    }
    const outcome = await applyUpgrade(setup, category, { file, resolve });
    return { ...hosts, ...outcome, prescription: outcome.files[0]?.prescription };
  },
});
