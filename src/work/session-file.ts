// What `session.aide` holds: a handover written by hand, and the lists that the first release kept in its frontmatter.
// It is only read, as two branches that edit one file come into conflict.
import { type Handover, type Request, sessionWork } from "../../schemas/work.js";
import type { Project } from "../disk/project.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { workFileOf } from "../tree/modules.js";
import { soundFrontmatter } from "./fields.js";
import { bodyOf, sectionOf } from "./module-work.js";
import { parseStored } from "./stored.js";

interface SessionFile {
  handovers: Handover[];
  requests: Request[];
  /** It stands in the body, and is for the whole project. */
  byHand?: Handover;
}

export function readSessionFile(project: Project): SessionFile {
  const path = workFileOf(project, ".", "session")?.path;
  if (!path) return { handovers: [], requests: [] };
  const text = project.readText(path, SPEC_LIMIT);
  const { fields, lines } = soundFrontmatter(text, path);
  const lists = fields.work ? parseStored(sessionWork, fields.work, `${path}:${lines.work}`) : undefined;
  const body = bodyOf(text);
  const state = sectionOf(body, /^state summary/)?.content;
  const next = sectionOf(body, /^where this cycle stopped/)?.content;
  return {
    handovers: lists?.handovers ?? [],
    requests: lists?.requests ?? [],
    byHand: state || next ? { module: ".", ...(state && { state }), ...(next && { next }) } : undefined,
  };
}
