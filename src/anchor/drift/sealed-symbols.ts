// The symbols that a file had at the seal. They name what changed, and have no say in whether anything did.

import { localSymbols } from "../../../schemas/lock.js";
import { factsOfBytes } from "../../code/facts.js";
import { languageOf } from "../../code/languages.js";
import { UNREPEATABLE } from "../../disk/cache/sources.js";
import { Project } from "../../disk/project.js";
import { blobStarting } from "../../git/git.js";
import { ensureLocalFolder, localFolder } from "../../project/local.js";
import { attempt, attempted, Failure } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { parseJson } from "../../text/json.js";
import { LOCK_LIMIT, type Subject } from "../promises/subject.js";
import type { ReviewedState } from "./reviewed-state.js";
import { briefSymbols, type SealedFile, sealedBlob } from "./sealed-files.js";

export type Symbols = Record<string, string>;

/** From the lock, else from this checkout's copy, else from git. Nothing if none of them has it. */
export async function sealedSymbols(
  project: Project,
  subject: Subject,
  path: string,
  line: SealedFile,
): Promise<Symbols | undefined> {
  if (line.symbols || line.at === undefined || !languageOf(path)) return line.symbols ?? {};
  const blob = sealedBlob(line);
  if (!blob) return undefined;
  const kept = keptSymbols(project, subject).get(blob);
  if (kept) return kept;
  return project.once(`sealed symbols ${blob} ${path}`, async () => {
    // Git's reads are not traced. An object never changes, but one that is missing may arrive.
    const view = project.trace ? project.once("untraced", () => new Project(project.root, project.control)) : project;
    const bytes = await blobStarting(view, blob);
    const facts = bytes && (await attempted(factsOfBytes(path, bytes)));
    if (facts && !(facts instanceof Failure)) return briefSymbols(facts) ?? {};
    project.trace?.rely(UNREPEATABLE);
    return undefined;
  });
}

/** Git has only what was committed, and code is often sealed and then edited again before that. */
export async function keepSymbols(
  project: Project,
  subject: Subject,
  state: ReviewedState,
  lines: readonly SealedFile[],
): Promise<void> {
  const lists = [...state.files].flatMap(([path, facts]) => {
    const [blob, symbols] = [state.blobOf(path), briefSymbols(facts)];
    return blob && symbols ? [[blob, symbols]] : [];
  });
  if (lists.length === 0 || lines.some((line) => line.symbols)) return;
  await ensureLocalFolder(project);
  await project.write(copyPath(project, subject), JSON.stringify(Object.fromEntries(lists)));
}

function keptSymbols(project: Project, subject: Subject): Map<string, Symbols> {
  const path = copyPath(project, subject);
  return project.once(`kept symbols ${path}`, () => {
    const text = attempt(() => project.readText(path, LOCK_LIMIT));
    // A damaged copy is as good as none.
    return new Map(Object.entries(localSymbols.safeParse(typeof text === "string" && parseJson(text)).data ?? {}));
  });
}

function copyPath(project: Project, { lockPath }: Subject): string {
  return `${localFolder(project)}/seals/${shortHash(lockPath)}.json`;
}
