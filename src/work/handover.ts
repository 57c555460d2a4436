import type { Handover, Request } from "../../schemas/work.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { dropHandover, fileRequest, keepHandover, type OpenRequest } from "./session.js";

/** A note is read at each resumption, so its length is paid for again and again. */
const MAX_NOTE = 12_000;
const MAX_REQUEST = 2000;

type NoteParts = Partial<Record<"text" | "state" | "decisions" | "next", string>>;

export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

export async function note(
  project: Project,
  module: string,
  given: NoteParts,
): Promise<{ file?: string; kept: string[] }> {
  const parts = Object.entries(given).flatMap(([key, text]) => (text?.trim() ? [[key, tidy(text)] as const] : []));
  checkLength("note", parts.map(([, text]) => text).join(""), MAX_NOTE, "Pass text, or state, decisions and next.");
  const handover: Handover = { module, date: today(), ...Object.fromEntries(parts) };
  return { file: await keepHandover(project, handover), kept: parts.map(([key]) => key) };
}

/** For work that ends with no plan to archive. */
export async function dropNote(project: Project, module: string): Promise<{ dropped: boolean }> {
  return { dropped: await dropHandover(project, module) };
}

export function request(
  project: Project,
  { module, kind, text }: Request,
): Promise<{ file?: string; filed: OpenRequest }> {
  checkLength("request", tidy(text), MAX_REQUEST, "Pass text.");
  return fileRequest(project, { module, kind, text: tidy(text) });
}

function tidy(text: string): string {
  return text.replace(/\r\n?|[\u2028\u2029]/g, "\n").trim();
}

function checkLength(what: string, text: string, limit: number, hint: string): void {
  if (text === "") throw new Failure("validation_error", `The ${what} is empty.`, hint);
  if (text.length <= limit) return;
  const message = `The ${what} has ${text.length} characters, over the limit of ${limit}. Nothing was written.`;
  throw new Failure(
    "too_large",
    message,
    "Keep what the files do not already say, and put long findings in the brain.",
  );
}
