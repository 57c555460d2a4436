// Bindings whose promise is gone. A slip in a heading is enough, and the gate would turn green.

import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { nameOf } from "../../text/paths.js";
import { count } from "../../text/phrases.js";
import { loadTreeFile } from "../../tree/files.js";
import { classify } from "../../tree/formats/index.js";
import { moduleOf, specPathOf } from "../../tree/modules.js";
import type { Problem } from "../../tree/rules/rule.js";
import { bindingsOf } from "./bindings.js";
import { lockOf, packSubjects, presentLockPath, readLock, type Subject, specSubject } from "./subject.js";

type Orphan = Problem & { path: string };

export function orphansOf(project: Project, subject: Subject): Orphan[] {
  // A spec that cannot be read has not lost its promises, and has its own finding.
  if (subject.spec?.frontmatter.fault) return [];
  return bindingsOf(subject, lockOf(project, subject)).orphans.map(({ bind, text }) => ({
    path: subject.spec?.path ?? subject.lockPath,
    line: 1,
    message: `A promise that had tests is gone: ${bind}, "${text}".`,
    fix: "Restore it. If it is meant to go, drop its binding with aide_anchor, operation unbind or seal.",
  }));
}

/** The orphans in the lock at a path, whether or not its spec is still there. */
export async function orphansIn(project: Project, lockPath: string): Promise<Orphan[]> {
  const lock = readLock(project, lockPath);
  if (lock instanceof Failure || lock.bind.length === 0) return [];
  const owner = lockPath.slice(0, -".lock".length);
  if (nameOf(lockPath) === "pack.lock") {
    const packs = await project.once("pack subjects", () => packSubjects(project));
    return packs.flatMap((subject) => (subject.lockPath === lockPath ? orphansOf(project, subject) : []));
  }
  const path = project.isFile(owner) ? owner : specPathOf(project, moduleOf(project, owner));
  const subject =
    path && classify(project, path)?.type === "intent" && specSubject(project, loadTreeFile(project, path));
  if (subject && presentLockPath(project, subject) === lockPath) return orphansOf(project, subject);
  const message = `It binds tests to ${count(lock.bind.length, "promise")} of ${owner}, which is gone.`;
  return [{ path: lockPath, line: 1, message, fix: "Restore the spec, move this lock beside it, or delete the lock." }];
}
