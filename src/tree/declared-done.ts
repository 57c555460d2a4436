// Teams that use another tool often ship a feature, say so at the top of its spec, and leave its last boxes unticked.

import type { Project } from "../disk/project.js";
import { attempt } from "../text/failure.js";
import { childOf, parentOf } from "../text/paths.js";
import { SPEC_LIMIT } from "./files.js";
import type { TreeFile } from "./tree-file.js";

const BESIDE = ["spec.md", "proposal.md", "requirements.md"];
const HEAD_LINES = 20;
const STATUS = /^[\s>*_-]{0,8}status[*_\s]{0,4}[:：][^\p{L}\n]{0,12}(.*)/iu;
const CLOSED = /^(implemented|shipped|released|merged|superseded|abandoned|cancell?ed|withdrawn|archived)\b/i;
/** These may speak of the document alone, so most of the boxes have to agree. */
const COMPLETE = /^(done|completed?)\b/i;
const QUALIFIED = /\b(part\w*|except|pending|remain\w*|phase|progress|not)\b/i;

/** Whether the authors of another tool's task list call its work finished, whatever its boxes say. */
export function isDeclaredDone(project: Project, { path, format, progress }: TreeFile): boolean {
  if (format === "aide") return false;
  const isMostlyTicked = !!progress && progress.done * 2 > progress.total;
  return [path, ...BESIDE.map((name) => childOf(parentOf(path), name))].some((file) => {
    const status = statusIn(project, file);
    return !QUALIFIED.test(status) && (CLOSED.test(status) || (isMostlyTicked && COMPLETE.test(status)));
  });
}

function statusIn(project: Project, path: string): string {
  const text = project.isFile(path) && attempt(() => project.readText(path, SPEC_LIMIT));
  const lines = typeof text === "string" ? text.split("\n", HEAD_LINES) : [];
  return lines.flatMap((line) => STATUS.exec(line)?.[1] ?? [])[0] ?? "";
}
