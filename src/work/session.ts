// Handovers and requests are kept under one key of the session file's frontmatter. There, any text stays text: in the
// body, a note's own headings, boxes and links would be read as the file's.
import { isSeq } from "yaml";
import { type Handover, type Request, requestKind, sessionWork, WORK_VERSION } from "../../schemas/work.js";
import { Failure } from "../project/errors.js";
import { shortHash } from "../project/hash.js";
import { childOf, isWithin } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { excerpt } from "../project/text.js";
import { parseYaml } from "../project/yaml.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { homeOf, workFileOf } from "../tree/modules.js";
import { confirmed, replaceField, soundFrontmatter } from "./fields.js";
import { bodyOf, sectionOf } from "./module-work.js";

const KEY = "work";
const NEW_SESSION = "---\nintent: Lets a fresh agent resume the work.\n---\n\n# AIDE SESSION\n";
const PRINTING = { lineWidth: 0, doubleQuotedAsJSON: true, blockQuote: "literal" } as const;

export type OpenRequest = Request & { id: string };
type Lists = { handovers: Handover[]; requests: Request[] };

export interface Session {
  handover: Handover | null;
  /** Those filed for the module, above it or below it: directives first. */
  requests: OpenRequest[];
}

export function sessionPath(project: Project): string {
  return workFileOf(project, ".", "session")?.path ?? childOf(homeOf(project, "."), "session.aide");
}

export function sessionOf(project: Project, module: string): Session {
  const path = sessionPath(project);
  const text = project.readTextIfAny(path, SPEC_LIMIT) ?? "";
  const { handovers, requests } = listsIn(text, path);
  const related = requests.filter((each) => isWithin(each.module, module) || isWithin(module, each.module));
  return {
    handover: handovers.findLast((each) => each.module === module) ?? writtenByHand(text),
    requests: requestKind.options.flatMap((kind) => related.filter((each) => each.kind === kind).map(withId)),
  };
}

/** Keeps a module's handover, in place of its last one. */
export async function keepHandover(project: Project, handover: Handover): Promise<void> {
  await editList(project, "handovers", (each) => each.module === handover.module, handover);
}

export async function dropHandover(project: Project, module: string): Promise<void> {
  if (project.isFile(sessionPath(project))) await editList(project, "handovers", (each) => each.module === module);
}

/** Filing the same request twice files it once. */
export async function fileRequest(project: Project, request: Request): Promise<OpenRequest> {
  const filed = withId(request);
  await editList(project, "requests", (each) => withId(each).id === filed.id, request);
  return filed;
}

export async function closeRequest(project: Project, id: string): Promise<OpenRequest> {
  const [closed] = await editList(project, "requests", (each) => withId(each).id === id);
  if (closed) return withId(closed);
  const hint = "The call with no operation lists the open requests with their ids.";
  throw new Failure("not_found", `No open request has the id "${excerpt(id, 40)}".`, hint);
}

/** From content, so that two branches never give one id to different requests. */
function withId(request: Request): OpenRequest {
  return { ...request, id: `r${shortHash(JSON.stringify([request.module, request.kind, request.text])).slice(0, 6)}` };
}

function listsIn(text: string, path: string): Lists {
  const { fields, lines } = soundFrontmatter(text, path);
  const stored = fields[KEY] ?? { version: WORK_VERSION };
  if (Number((stored as { version?: unknown }).version) > WORK_VERSION) {
    throw new Failure("unsupported_version", `${path} was written by a later intentree.`, "Upgrade intentree.");
  }
  const { data, error } = sessionWork.safeParse(stored);
  if (data) return { handovers: data.handovers ?? [], requests: data.requests ?? [] };
  const [issue] = error.issues;
  const message = `${path}:${lines[KEY]}: ${[KEY, ...(issue?.path ?? [])].join(".")}: ${issue?.message}`;
  throw new Failure("parse_error", message, "Correct or remove that entry.");
}

/** A session written without intentree has one handover, in its body, for the whole project. */
function writtenByHand(text: string): Handover | null {
  const body = bodyOf(text);
  const state = sectionOf(body, /^state summary/)?.content;
  const next = sectionOf(body, /^where this cycle stopped/)?.content;
  return state || next ? { module: ".", ...(state && { state }), ...(next && { next }) } : null;
}

/** Takes out the entries that match, and returns them. A new entry stands where the first of them did, or else last. */
async function editList<Name extends keyof Lists>(
  project: Project,
  name: Name,
  matches: (entry: Lists[Name][number]) => boolean,
  entry?: Lists[Name][number],
): Promise<Lists[Name][number][]> {
  const path = sessionPath(project);
  let removed: Lists[Name][number][] = [];
  const edit = (text = NEW_SESSION): string | undefined => {
    const entries: Lists[Name][number][] = listsIn(text, path)[name];
    removed = entries.filter(matches);
    if (!entry && removed.length === 0) return undefined;
    let value: unknown;
    const isNew = !soundFrontmatter(text, path).fields[KEY];
    const edited = replaceField(text, path, KEY, (lines) => {
      const { document } = parseYaml(isNew ? `${KEY}:\n  version: ${WORK_VERSION}\n` : `${lines.join("\n")}\n`, path);
      const old = document.getIn([KEY, name], true);
      const list = isSeq(old) ? old : document.createNode<unknown[]>([]);
      const first = entries.findIndex(matches);
      list.flow = false;
      list.items = list.items.filter((_, at) => !removed.includes(entries[at] as Lists[Name][number]));
      if (entry) list.items.splice(first < 0 ? entries.length : first, 0, document.createNode(entry));
      if (list.items.length > 0) document.setIn([KEY, name], list);
      else document.deleteIn([KEY, name]);
      value = document.toJS()[KEY];
      return document.toString(PRINTING).trimEnd().split("\n");
    });
    return confirmed(text, edited, path, KEY, value);
  };
  await project.update(path, edit, { limit: SPEC_LIMIT });
  return removed;
}
