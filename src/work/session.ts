// The handovers and requests that concern a module.
import { type Handover, type Request, requestKind } from "../../schemas/work.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { isWithin } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { type Entry, openEntries, replaceEntries } from "./session-entries.js";

export type OpenRequest = Request & { id: string };

export interface Session {
  handover: Handover | null;
  /** Those that other branches left for the same module, newest first. */
  otherHandovers?: Handover[];
  /** Those filed for the module, above it or below it: directives first. */
  requests: OpenRequest[];
  warnings: string[];
}

export function sessionOf(project: Project, module: string): Session {
  const { entries, byHand, faults } = openEntries(project);
  const [handover = byHand ?? null, ...others] = entries
    .flatMap((entry) => (entry.handover?.module === module ? entry.handover : []))
    .reverse();
  // Two branches can file the same request.
  const requests = new Map(entries.flatMap(({ request }) => (request ? [[idOf(request), withId(request)]] : [])));
  const related = [...requests.values()].filter(
    (each) => isWithin(each.module, module) || isWithin(module, each.module),
  );
  return {
    handover,
    otherHandovers: others.length > 0 ? others : undefined,
    requests: requestKind.options.flatMap((kind) => related.filter((each) => each.kind === kind)),
    warnings: faults.map(({ message }) => `A handover or request cannot be read. ${message}`),
  };
}

/** Keeps a module's handover, in place of any that it has, and returns its file. */
export async function keepHandover(project: Project, handover: Handover): Promise<string | undefined> {
  return (await replaceEntries(project, isHandoverOf(handover.module), { handover })).file;
}

/** Says whether there was one. */
export async function dropHandover(project: Project, module: string): Promise<boolean> {
  return hasHandover(project, module) && (await replaceEntries(project, isHandoverOf(module))).closed.length > 0;
}

/** One that was written by hand is nobody's in particular, and does not count. */
export function hasHandover(project: Project, module: string): boolean {
  return openEntries(project).entries.some(isHandoverOf(module));
}

/** Filing the same request twice files it once. */
export async function fileRequest(project: Project, request: Request): Promise<{ file?: string; filed: OpenRequest }> {
  const { file } = await replaceEntries(project, isRequest(idOf(request)), { request });
  return { file, filed: withId(request) };
}

export async function closeRequest(project: Project, id: string): Promise<{ file: string; closed: OpenRequest }> {
  const { entries, faults } = openEntries(project);
  const [entry] = entries.some(isRequest(id)) ? (await replaceEntries(project, isRequest(id))).closed : [];
  if (entry?.request) return { file: entry.file, closed: withId(entry.request) };
  const hint = "The call with no operation lists the open requests with their ids.";
  throw faults[0] ?? new Failure("not_found", `No open request has the id "${excerpt(id, 40)}".`, hint);
}

function isHandoverOf(module: string): (entry: Entry) => boolean {
  return ({ handover }) => handover?.module === module;
}

function isRequest(id: string): (entry: Entry) => boolean {
  return ({ request }) => request !== undefined && idOf(request) === id;
}

function withId(request: Request): OpenRequest {
  return { ...request, id: idOf(request) };
}

/** From content, so that two branches never give one id to different requests. */
function idOf({ module, kind, text }: Request): string {
  return `r${shortHash(JSON.stringify([module, kind, text])).slice(0, 6)}`;
}
