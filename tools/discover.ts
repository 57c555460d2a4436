import * as z from "zod";
import type { Project } from "../src/disk/project.js";
import { NOTICE } from "../src/hub/use-files.js";
import { describeModule, type ModuleView } from "../src/status/discover.js";
import { pointAt, type RequirementDocument, requirementDocuments } from "../src/status/requirement-documents.js";
import { isWithin } from "../src/text/paths.js";
import { findTreeFiles } from "../src/tree/files.js";
import { classify } from "../src/tree/formats/index.js";
import { foldPaths } from "../src/tree/map.js";
import { moduleOf } from "../src/tree/modules.js";
import { call, defineTool, type NextCall } from "./define.js";

const MAP_BYTES = 7000;
const MAX_HITS = 50;

export const discover = defineTool({
  name: "aide_discover",
  description: "Map the intent tree; call it first. With path: the specs above it, its stage and proofs.",
  returns: `
| Call | Data |
|---|---|
| \`()\` | \`total\`, \`files[{path,type,format?}]\`. A big tree folds into \`folders[{path,count}]\`; each file is listed or counted once. Where there is no spec yet, \`documents[{path,promises}]\` look like requirements. |
| \`(path)\` | \`module\`, its \`spec\`, \`ancestors[{path,description,alignment}]\` root first, \`stage\`, \`warnings\`, and \`files[{path,type,summary,progress?{done,total},proofs?{proven,total},drift?}]\`: a folder's whole subtree, or a file's own module |
| \`(query)\` | the best ${MAX_HITS} \`hits[{path,line,text}]\`, and the \`total\` of hits. With \`path\` too, only those in that folder. Each matching feature of a pack is a hit, with its \`feature_id\`. A hit in a [library's guide](use.md) has \`untrusted: true\`. |`,
  readOnly: true,
  input: z.object({
    path: z.string().optional().describe("A folder or any file"),
    query: z.string().min(1).max(1000).optional().describe("Search specs, packs, guides, brain"),
  }),
  narrowedBy: ["path", "query"],
  positionals: ["path"],
  async run({ path, query }, project) {
    if (query !== undefined) {
      const under = project.existingPath(path ?? ".");
      const hits = await (await import("../src/search/search.js")).search(project, query);
      const found = hits.filter((hit) => isWithin(hit.path, under));
      const warnings =
        found.length > MAX_HITS
          ? [`These are the best ${MAX_HITS} of ${found.length} hits. Add a word or a path.`]
          : [];
      const shown = found.slice(0, MAX_HITS);
      const notice = shown.some((hit) => hit.untrusted) ? NOTICE : undefined;
      return { hits: shown, total: found.length, notice, warnings };
    }
    if (path === undefined) return mapOf(project);
    const target = project.existingPath(path);
    const view = await describeModule(project, target);
    return { ...view, next: nextFor(view, target) };
  },
});

export interface TreeMap {
  total: number;
  files: { path: string; type?: string; format?: string }[];
  folders?: { path: string; count: number }[];
  documents?: RequirementDocument[];
  warnings?: string[];
  next: NextCall[];
}

async function mapOf(project: Project): Promise<TreeMap> {
  const paths = await findTreeFiles(project);
  const folded = foldPaths(paths, MAP_BYTES);
  const files = folded.files.map((path) => {
    const kind = classify(project, path);
    return { path, type: kind?.type, format: kind?.format.id === "aide" ? undefined : kind?.format.id };
  });
  const inWork = files.find((file) => file.type === "todo" || file.type === "plan") ?? files.at(-1);
  const place = folded.folders[0]?.path ?? (inWork && moduleOf(project, inWork.path));
  const next = place
    ? [call("aide_discover", { path: place }), call("aide_status")]
    : [call("aide_scaffold", { directory: "." })];
  if (!place && project.isFolder(".ae_hub")) next.unshift(call("aide_status"));
  const documents = await requirementDocuments(project);
  const pointer = documents.length > 0 && { documents, warnings: pointAt(documents) };
  return {
    total: paths.length,
    files,
    folders: folded.folders.length > 0 ? folded.folders : undefined,
    ...pointer,
    next,
  };
}

function nextFor({ module, spec, stage, ancestors }: ModuleView, path: string): NextCall[] {
  const next = spec || ancestors.length > 0 ? [call("aide_read", { path, section: "inherited" })] : [];
  if (stage === "interview") return [...next, call("aide_scaffold", { directory: module })];
  if (stage === "synthesize" || stage === "plan") return spec ? [...next, call("aide_read", { path: spec })] : next;
  return [...next, call("aide_work", { path: module })];
}
