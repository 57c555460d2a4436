// The intent tree's column of the tier table.

import type { Drift } from "../anchor/drift/drift.js";
import { orphansOf } from "../anchor/promises/orphans.js";
import type { Subject } from "../anchor/promises/subject.js";
import type { AssessedPromise, Assessment } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { Groups } from "../text/groups.js";
import { count, excerpt } from "../text/phrases.js";
import { isDeclaredDone } from "../tree/declared-done.js";
import { driftEntries } from "../tree/drift.js";
import { findTreeFiles } from "../tree/files.js";
import { constitutedFolder } from "../tree/formats/constitution.js";
import { classify } from "../tree/formats/index.js";
import { placeOf } from "../tree/formats/openspec-paths.js";
import { isModuleSpec, moduleOf } from "../tree/modules.js";
import { changeReplacing } from "../tree/openspec-changes.js";
import { unbuiltPrerequisites } from "../tree/prerequisites.js";
import { openBoxes } from "../tree/stage.js";
import { type Entry, entry, REMEDIES } from "../tree/status-entry.js";
import type { TreeFile } from "../tree/tree-file.js";

const LISTED_IDS = 4;
const LISTED_CAUSES = 2;

/** A sentence on one promise that is not proven. */
export function describePromise({ id, text, proof, detail, failedLast }: AssessedPromise): string {
  return `${id} is ${proof}${failedLast ? ", and failed when it last ran" : ""}: "${excerpt(text, 140)}"${detail ? ` ${excerpt(detail, 300)}` : ""}`;
}

/** An open change does not stop the main spec's requirement from gating: only what a reviewer gets to see does. */
function remedyFor(project: Project, path: string, id: string, proof: keyof typeof REMEDIES): string {
  const change = changeReplacing(project, path, id);
  if (change === undefined) return REMEDIES[proof];
  return `The open change ${change} replaces it. Archive that, or until then use aide_anchor, operation accept. Otherwise: ${REMEDIES[proof]}`;
}

export function specEntries(project: Project, spec: TreeFile, { promises, drift }: Assessment): Entry[] {
  const { path } = spec;
  const entries: Entry[] = [];
  const waiting = new Groups<keyof typeof REMEDIES, string>();
  for (const [at, promise] of promises.entries()) {
    const { id, proof, accepted } = promise;
    if (proof === "failing" || proof === "missing") {
      const line = spec.outcomes[at]?.line;
      const acceptance =
        accepted === undefined ? {} : { accepted_drift: true, fix: `Accepted: ${excerpt(accepted, 200)}` };
      entries.push(
        entry(1, {
          kind: "broken",
          path,
          line,
          promise: id,
          proof,
          message: describePromise(promise),
          fix: remedyFor(project, path, id, proof),
          ...acceptance,
        }),
      );
    } else if (proof !== "proven") {
      waiting.add(proof, id);
    }
  }
  if (waiting.size > 0) {
    const groups = [...waiting].map(
      ([proof, ids]) => `${ids.length} ${proof}${ids.length > LISTED_IDS ? "" : ` (${ids.join(", ")})`}`,
    );
    const fix = [...new Set([...waiting.keys()].map((proof) => REMEDIES[proof]))].join(" ");
    const causes = new Set(
      promises.flatMap(({ proof, detail }) => (proof === "stale" && detail ? excerpt(detail, 300) : [])),
    );
    const message = [`Not proven: ${groups.join("; ")}.`, ...[...causes].slice(0, LISTED_CAUSES)].join(" ");
    const proof = waiting.size === 1 ? [...waiting.keys()][0] : undefined;
    entries.push(entry(3, { kind: "unproven", path, proof, message, fix }));
  }
  // A seal does not outlive an OpenSpec change, so none is asked for.
  if (drift.state === "unsealed" && !placeOf(path)?.change) {
    entries.push(
      entry(4, {
        kind: "unsealed",
        path,
        message: "Never sealed.",
        fix: "Review it against its code, then record that with aide_anchor, operation seal.",
      }),
    );
  }
  return [...entries, ...sealEntries(drift, { path })];
}

export function sealEntries({ state, changes }: Drift, where: Pick<Entry, "path" | "artifact">): Entry[] {
  return driftEntries("seal", `Drift since the seal (${state})`, changes, where);
}

export function orphanEntries(project: Project, subject: Subject): Entry[] {
  return orphansOf(project, subject).map(({ path, message, fix }) =>
    entry(3, { kind: "orphaned", path, message, fix }),
  );
}

/** A misaligned spec blocks those below it. With none below, it is merely unfinished. */
export async function alignmentEntries(project: Project, spec: TreeFile): Promise<Entry[]> {
  if (spec.alignment !== "misaligned") return [];
  const module = constitutedFolder(project, spec.path) ?? moduleOf(project, spec.path);
  const others = isModuleSpec(project, spec.path) ? await findTreeFiles(project, module) : [];
  const below = others.filter((path) => path !== spec.path && classify(project, path)?.type === "intent").length;
  const { alignment, status } = spec.frontmatter.lines;
  const fields = {
    kind: "misaligned",
    path: spec.path,
    line: alignment ?? status,
    fix: "Settle its conflict with the specs above it: /aide:align.",
  } as const;
  if (below === 0) return [entry(3, { ...fields, message: "It is marked misaligned." })];
  return [
    entry(2, {
      ...fields,
      message: `It is marked misaligned, and is an ancestor of ${count(below, "spec")}.`,
      downstream_count: below,
    }),
  ];
}

export function workEntries(project: Project, file: TreeFile): Entry[] {
  const open = openBoxes(file);
  if (open === 0 || file.frontmatter.fields.status === "abandoned" || isDeclaredDone(project, file)) return [];
  const { path } = file;
  const blockers = unbuiltPrerequisites(project, file).map(({ path: needed, line, reason }) =>
    entry(2, {
      kind: "prerequisite",
      path,
      line,
      message: `The prerequisite ${needed} is not built: ${reason}.`,
      fix: `Build ${needed} first.`,
    }),
  );
  const message = `${open} of ${count(file.progress?.total ?? 0, "box", "boxes")} open.`;
  return [
    ...blockers,
    entry(3, { kind: "open-items", path, message, fix: "Take the next one with aide_work, operation next." }),
  ];
}
