import { alignment, workStatus } from "../../schemas/spec.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { childOf, parentOf } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { loadTreeFile, SPEC_LIMIT } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import { homeOf, specNamedBy } from "../tree/modules.js";
import type { TreeFile } from "../tree/tree-file.js";
import { approvalOf } from "./approval.js";
import { setWord, soundFrontmatter } from "./fields.js";
import { describeItem, itemsOf } from "./items.js";
import { missingFile, requireOurs, type Work, workAt } from "./module-work.js";
import { someOf } from "./proofs.js";

export interface Marked {
  file: string;
  key: string;
  from: unknown;
  value: string;
  warnings: string[];
}

const VALUES = `A spec takes ${alignment.options.join(", ")}. A plan, todo or brief takes ${workStatus.options.join(", ")}.`;

/** Sets a spec's alignment or a work file's status. The value says which, unless `path` or `named` names a file. */
export async function mark(project: Project, path: string, given: string, named?: string): Promise<Marked> {
  const value = given.trim().toLowerCase();
  const isAlignment = alignment.safeParse(value).success;
  if (!isAlignment && !workStatus.safeParse(value).success) {
    throw new Failure("validation_error", `"${excerpt(given, 40)}" is neither an alignment nor a status.`, VALUES);
  }
  const work = workAt(project, path);
  const file = fileToMark(project, work, named ?? project.path(path), named !== undefined, isAlignment);
  requireOurs(file);
  if (!(isAlignment ? ["intent"] : ["plan", "todo", "brief"]).includes(file.type)) {
    throw new Failure("validation_error", `${file.path} cannot be marked ${value}.`, VALUES);
  }

  const marked: Marked = { file: file.path, key: "status", from: null, value, warnings: [] };
  const edit = (text: string | undefined): string => {
    if (text === undefined) throw missingFile(work.module, file.type);
    const { fields } = soundFrontmatter(text, file.path);
    if (isAlignment && ("alignment" in fields || !("status" in fields))) marked.key = "alignment";
    marked.from = fields[marked.key] ?? null;
    if (value === "completed") requireTicked(project, workAt(project, work.module), file);
    return setWord(text, file.path, marked.key, value);
  };
  await project.update(file.path, edit, { limit: SPEC_LIMIT });

  if ((marked.from === "completed" || marked.from === "abandoned") && marked.from !== value) {
    marked.warnings.push(`${file.path} was ${marked.from}, which is meant to be final.`);
  }
  const isApproved = (): boolean => approvalOf(project, workAt(project, work.module)).approval === "approved";
  if (file.type === "plan" && value === "approved" && !isApproved()) {
    marked.warnings.push("A status is only a label. Call approve to record which plan and outcomes were approved.");
  }
  return marked;
}

function fileToMark(project: Project, work: Work, name: string, isNamed: boolean, isAlignment: boolean): TreeFile {
  const { module } = work;
  if (isNamed && (name === "spec" || name === "intent")) return specNamedBy(project, module);
  if (isNamed && (name === "plan" || name === "todo" || name === "brief")) {
    const file = work[name];
    if (!file) throw missingFile(module, name);
    return file;
  }
  const beside = isNamed && parentOf(name) === "." ? [childOf(homeOf(project, module), name)] : [];
  const path = [...beside, name]
    .map((each) => project.path(each))
    .find((each) => project.isFile(each) && classify(project, each));
  if (path) return loadTreeFile(project, path);
  if (isNamed) {
    const hint = "Give spec, plan, todo or brief, or the path of one.";
    throw new Failure("not_found", `${excerpt(name, 200)} is not a spec or a work file.`, hint);
  }
  const file = isAlignment ? specNamedBy(project, module) : (work.plan ?? work.todo ?? work.brief);
  if (!file) throw missingFile(module, "plan, todo or brief");
  return file;
}

/** A brief has no boxes of its own, and is complete when its plan is. */
function requireTicked(project: Project, work: Work, file: TreeFile): void {
  const type = file.type === "brief" ? "plan" : file.type;
  const open = itemsOf(project, work).filter((item) => !item.done && item.file.type === type);
  if (open.length === 0) return;
  const message = `${file.path} cannot be marked completed while these are open: ${someOf(open.map(describeItem))}.`;
  throw new Failure("not_finished", message, "Finish and tick them, or mark the file abandoned.");
}
