import * as z from "zod";
import { featureProofs } from "../src/anchor/proof/feature-proofs.js";
import type { Project } from "../src/disk/project.js";
import { describeArtifact, listArtifacts, verify } from "../src/hub/artifact/describe.js";
import { link } from "../src/hub/artifact/link.js";
import { setRow } from "../src/hub/artifact/rows.js";
import { scan } from "../src/hub/artifact/scan.js";
import { sync } from "../src/hub/artifact/sync.js";
import { readVersion } from "../src/hub/canonical/diff.js";
import { artifactFolders, HUB, hasHub } from "../src/hub/layout.js";
import { checkReference } from "../src/hub/names.js";
import { exportPack } from "../src/hub/transfer.js";
import { hubUseFolders } from "../src/hub/use-files.js";
import { Failure } from "../src/text/failure.js";
import { nameOf } from "../src/text/paths.js";
import { call, defineTool, firstFew, need } from "./define.js";

const operations = {
  scan: "path?, strict?: makes the hub, and an artifact for each package. Safe to repeat",
  sync: "pack?, prune?: takes in changed files, and reports them. prune deletes artifacts whose folder is gone",
  list: "every artifact",
  get: "pack: its links and rows, and the features with no symbol of a matching name",
  set: "pack, id, cells, canonical?: edits a row. impl: done|partial|missing|planned|n_a|deviates; tests: yes|no|partial; deviates needs deviation: omitted|renamed|extended|reshaped, and notes; null removes a cell",
  verify: "pack, strict?: its gaps by tier. strict fails on unaccepted tiers 1 and 2",
  link: "pack, canonical (a concept, or concept@vN): adds a row for each feature",
  "upgrade-canonical": "pack, canonical, to (a version): pins the link to it",
  export: "pack or canonical, to (a folder), overwrite?: copies it, for another hub to import",
};

const text = z.string().min(1);

const input = z.object({
  operation: z
    .enum(Object.keys(operations) as (keyof typeof operations)[])
    .optional()
    .describe("Omit for help"),
  pack: text.optional().describe("An artifact's name"),
  canonical: text.optional().describe("A concept, or concept@vN"),
  id: text.optional().describe("set: a feature id"),
  cells: z.record(z.string(), z.unknown()).optional().describe('Such as {"impl":"done"}'),
  to: z.union([text, z.number().int()]).optional().describe("A version, or export folder"),
  path: text.optional().describe("scan: a folder"),
  strict: z.boolean().optional().describe("Fail on gaps"),
  prune: z.boolean().optional().describe("sync: drop those gone"),
  overwrite: z.boolean().optional().describe("export: replace"),
});
type Input = z.infer<typeof input>;

export const artifact = defineTool({
  name: "aide_artifact",
  description: "The project's packages, and how far each implements its packs.",
  returns: [
    "With no operation: `hub_path`, `total`, the first `artifacts`, `operations` and `next`.",
    "[Packs](packs.md) gives each operation's result.",
  ].join(" "),
  readOnly: false,
  destructive: true,
  input,
  narrowedBy: ["operation", "pack"],
  positionals: ["operation", "pack"],
  operations,
  async run(given, project): Promise<object> {
    const { pack, canonical, strict = false, prune, overwrite } = given;
    const operation = given.operation ?? (pack ? "get" : undefined);
    if (operation === undefined) return overview(project);
    const needed = <Key extends keyof Input>(key: Key): NonNullable<Input[Key]> =>
      need(given[key] ?? undefined, key, operation) as NonNullable<Input[Key]>;
    switch (operation) {
      case "scan":
        return scan(project, project.existingPath(given.path ?? "."), strict);
      case "sync":
        return sync(project, { pack, prune, proofOf: await featureProofs(project) });
      case "list":
        return listArtifacts(project);
      case "get":
        return describeArtifact(project, needed("pack"));
      case "set":
        return setRow(project, needed("pack"), needed("id"), needed("cells"), canonical);
      case "verify":
        return verify(project, needed("pack"), strict, await featureProofs(project));
      case "link":
        return link(project, needed("pack"), checkReference(needed("canonical")));
      case "upgrade-canonical":
        return link(project, needed("pack"), {
          ...checkReference(needed("canonical")),
          version: version(needed("to")),
        });
      case "export": {
        const name = need(pack ?? canonical, "pack", operation);
        return exportPack(project, name, String(needed("to")), { isCanonical: pack === undefined, overwrite });
      }
    }
  },
});

function overview(project: Project): object {
  const [pack] = artifactFolders(project).keys();
  const guides = hubUseFolders(project, HUB).map(nameOf);
  const names = [...new Set([...artifactFolders(project).keys(), ...guides])];
  const next = pack
    ? [call("aide_artifact", { operation: "get", pack }), call("aide_artifact", { operation: "list" })]
    : [call("aide_artifact", { operation: "scan" })];
  return { hub_path: hasHub(project) ? HUB : null, total: names.length, artifacts: firstFew(names, 3000), next };
}

function version(given: string | number): number {
  const number = readVersion(given);
  if (number !== undefined) return number;
  throw new Failure(
    "validation_error",
    `to is ${given}, not a version such as 2.`,
    "To follow the live pack, use link.",
  );
}
