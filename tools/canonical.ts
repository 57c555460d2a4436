import * as z from "zod";
import type { Project } from "../src/disk/project.js";
import { createCanonical } from "../src/hub/canonical/create.js";
import { listCanonicals, outlinePack, selectFeatures } from "../src/hub/canonical/describe.js";
import { diffVersions } from "../src/hub/canonical/diff.js";
import { distill } from "../src/hub/canonical/distill.js";
import { distillTask } from "../src/hub/canonical/distill-task.js";
import { acceptConcept } from "../src/hub/canonical/proposals.js";
import { scaffold, updateScaffold } from "../src/hub/canonical/scaffold.js";
import { snapshot } from "../src/hub/canonical/snapshot.js";
import { HUB, hasHub, listConcepts, requireHub } from "../src/hub/layout.js";
import { checkConcept } from "../src/hub/names.js";
import { Failure } from "../src/text/failure.js";
import { call, defineTool, firstFew, need } from "./define.js";

const operations = {
  init: "concept, title, overwrite?: an empty pack",
  scaffold:
    "concept, title, from_artifact, overwrite?: a row per public symbol. With update: true and renames?, follows the code instead",
  list: "every concept",
  get: "concept (or concept@vN) or concepts: the outline. With ids or columns (* is all): those cells, and who implements each",
  snapshot: "concept: freezes this version as vN, and opens the next",
  diff: "concept, from?, to? (2, v2 or live): what changed, and what breaks consumers",
  import: "from (a pack's folder), as?, overwrite?: copies it into the hub, and records its origin",
  distill: "pack, concept: the task. With draft: what it would change. With apply: true: saves it",
  "accept-concept": "concept, id, from_proposal: makes a proposal a feature",
};

const text = z.string().min(1);
const version = z.union([text, z.number().int()]);

const input = z.object({
  operation: z
    .enum(Object.keys(operations) as (keyof typeof operations)[])
    .optional()
    .describe("Omit for help"),
  concept: text.optional().describe("Such as shop/cart"),
  concepts: z.array(text).min(1).optional().describe("get: several"),
  ids: z.array(text).min(1).optional().describe("get: features, or *"),
  columns: z.array(text).min(1).optional().describe("get: cells, or *"),
  title: text.max(1000).optional().describe("Of a new pack"),
  from_artifact: z
    .union([text, z.array(text).min(1)])
    .optional()
    .describe("scaffold: artifacts"),
  overwrite: z.boolean().optional().describe("Replace a pack"),
  update: z.boolean().optional().describe("scaffold: follow code"),
  renames: z
    .array(z.object({ from: text, to: text }))
    .optional()
    .describe("update: moved ids"),
  from: version.optional().describe("A version, or a folder"),
  to: version.optional().describe("diff: new version"),
  as: text.optional().describe("import: new name"),
  pack: text.optional().describe("distill: an artifact"),
  mode: z.enum(["upsert", "refine"]).optional().describe("Only a label"),
  draft: z.record(z.string(), z.unknown()).optional().describe("distill: answer"),
  apply: z.boolean().optional().describe("Save the draft"),
  id: text.optional().describe("New feature id"),
  from_proposal: text.optional().describe("Proposal name"),
});
type Input = z.infer<typeof input>;

export const canonical = defineTool({
  name: "aide_canonical",
  description: "Packs: a concept defined once, as features and invariants.",
  returns: [
    "With no operation: `hub_path`, `total`, the first `concepts`, `operations` and `next`.",
    "[Packs](packs.md) gives each operation's result.",
  ].join(" "),
  readOnly: false,
  destructive: true,
  input,
  narrowedBy: ["operation", "concept", "concepts"],
  positionals: ["operation", "concept"],
  operations,
  async run(given, project): Promise<object> {
    const operation = given.operation ?? (given.concept || given.concepts ? "get" : undefined);
    if (operation === undefined) return overview(project);
    const needed = <Key extends keyof Input>(key: Key): NonNullable<Input[Key]> =>
      need(given[key] ?? undefined, key, operation) as NonNullable<Input[Key]>;
    if (operation === "list") return listCanonicals(project);
    if (operation === "get") return get(project, given);
    if (operation === "import") return importFolder(project, String(needed("from")), given);

    const concept = checkConcept(needed("concept"));
    const { overwrite, draft, mode, apply } = given;
    switch (operation) {
      case "init":
        return createCanonical(project, {
          concept,
          title: needed("title"),
          overwrite,
          provenance: { authored: "hand" },
        });
      case "scaffold": {
        const artifacts = [needed("from_artifact")].flat();
        if (given.update ? overwrite : given.renames) throw clash("renames go with update, and overwrite does not.");
        if (given.update) return updateScaffold(project, concept, artifacts, given.renames ?? []);
        return scaffold(project, { concept, title: needed("title"), overwrite }, artifacts);
      }
      case "snapshot":
        return snapshot(project, concept);
      case "diff":
        return diffVersions(project, concept, given.from, given.to);
      case "distill":
        if (draft) return distill(project, { pack: needed("pack"), concept, draft, mode, apply, executor: "caller" });
        if (apply) throw clash("apply saves a draft, and none was given.");
        return distillTask(project, needed("pack"), concept);
      case "accept-concept":
        return acceptConcept(project, concept, needed("id"), needed("from_proposal"));
    }
  },
});

function overview(project: Project): object {
  if (!hasHub(project))
    return { hub_path: null, total: 0, concepts: [], next: [call("aide_artifact", { operation: "scan" })] };
  const concepts = listConcepts(project);
  const next = concepts.slice(0, 1).map((concept) => call("aide_canonical", { operation: "get", concept }));
  next.push(call("aide_canonical", { operation: "list" }));
  return { hub_path: HUB, total: concepts.length, concepts: firstFew(concepts, 3000), next };
}

/** One `concept` is answered at the top level, and `concepts` under `packs`. */
function get(project: Project, { concept, concepts, id, columns, ids = id ? [id] : undefined }: Input): object {
  const references = concepts ? [...new Set([concept ?? [], concepts].flat())] : [need(concept, "concept", "get")];
  const shaped = (packs: object[]): object => (concepts ? { packs } : { ...packs[0] });
  if (ids || columns) return shaped(selectFeatures(project, references, ids, columns));
  const next = [call("aide_canonical", { operation: "get", concept, concepts, ids: ["*"] })];
  return { ...shaped(references.map((reference) => outlinePack(project, reference))), next };
}

async function importFolder(project: Project, from: string, { as, concept, overwrite }: Input): Promise<object> {
  requireHub(project);
  if (/^(?!file:)[a-z+]{2,}:\/\/|^git@/i.test(from)) {
    const hint = "Run `intentree canonical import --from <url>`, or clone it into the project first.";
    throw new Failure("validation_error", "The server opens no connection, so it cannot import from a URL.", hint);
  }
  const imports = await import("../src/remote/import.js");
  return imports.importFolder(project, project.path(from), { as: as ?? concept, overwrite });
}

function clash(message: string): Failure {
  return new Failure("validation_error", message, "The call with no operation lists what each one takes.");
}
