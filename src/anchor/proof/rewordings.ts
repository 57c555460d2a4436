// A promise that is reworded and bound again needs a new run. This is local, as the results are.

import { REWORDINGS_VERSION, rewordings } from "../../../schemas/results.js";
import type { Project } from "../../disk/project.js";
import { ensureLocalFolder, localFolder } from "../../project/local.js";
import { attempt } from "../../text/failure.js";
import { parseJson } from "../../text/json.js";
import { childOf } from "../../text/paths.js";
import type { Promised, Subject } from "../promises/subject.js";
import { loadResults } from "../runs/store.js";

const pathOf = (project: Project): string => childOf(localFolder(project), "rewordings.json");
const keyOf = ({ name }: Subject, { wording }: { wording: string }): string => `${name} ${wording}`;

/** Voids, for this promise alone, every result that there is now. */
export async function requireNewRun(project: Project, subject: Subject, promise: Promised): Promise<void> {
  const times = Object.values(loadResults(project).files).flatMap((results) => results.map(({ at }) => at));
  if (times.length === 0) return;
  const latest = times.reduce((a, b) => Math.max(a, b));
  await ensureLocalFolder(project);
  await project.update(pathOf(project), (text) => {
    const after = { ...parse(text), [keyOf(subject, promise)]: latest };
    return JSON.stringify({ version: REWORDINGS_VERSION, after });
  });
}

/** The start of the last run that is too old for a promise. */
export function voidUntil(project: Project, subject: Subject, promise: Promised): number {
  const after = project.once("rewordings", () => parse(attempt(() => project.readTextIfAny(pathOf(project)))));
  const former = subject.spec?.first?.outcomes.find(({ line }) => line === promise.line) ?? promise;
  return after[keyOf(subject, promise)] ?? after[keyOf(subject, former)] ?? Number.NEGATIVE_INFINITY;
}

function parse(text: unknown): Record<string, number> {
  // Like the results, a damaged file counts as none.
  return rewordings.safeParse(typeof text === "string" && parseJson(text)).data?.after ?? {};
}
