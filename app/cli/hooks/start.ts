// Notes how a session found the checkout, so that the stop hook can tell the agent's changes from the rest.

import { findRepository } from "../../../src/disk/checkout/repository.js";
import type { Project } from "../../../src/disk/project.js";
import type { HookEvent } from "../../../src/install/hosts/hooks.js";
import type { Outset } from "../../../src/status/own-changes.js";
import { Failure } from "../../../src/text/failure.js";
import { memoryOf } from "./memory.js";

export async function onStart(project: Project, event: HookEvent): Promise<undefined> {
  // What happened while a session was closed is not its doing.
  if (event.resumed) memoryOf(project, event, "outset").keep([]);
  // A session also starts when its context has been summarised, and the outcomes may have gone with it.
  const told = memoryOf(project, event, "read ");
  if (told.recall().length > 0) told.keep([]);
  await outsetOf(project, event, "found");
}

/**
 * How the session found this checkout, noted the first time that it is asked. Uncommitted work was `found` there, unless
 * the agent may have `made` it by then.
 */
export async function outsetOf(
  project: Project,
  event: HookEvent,
  work: "found" | "made",
): Promise<Outset | undefined> {
  const memory = memoryOf<Outset>(project, event, "outset");
  const [known] = memory.recall();
  if (known || !event.session || !findRepository(project.root)) return known;
  const { takeOutset } = await import("../../../src/status/own-changes.js");
  const outset = await takeOutset(project, work === "found").catch(withoutHistory);
  if (outset) memory.keep([outset]);
  return outset;
}

/** A history that cannot be read is no reason to keep back what needs none. */
export function withoutHistory(error: unknown): undefined {
  if (!(error instanceof Failure)) throw error;
  return undefined;
}
