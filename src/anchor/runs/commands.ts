import type { TestCommand } from "../../../schemas/config.js";
import type { Project } from "../../disk/project.js";
import { loadConfig } from "../../project/config.js";
import { shortHash } from "../../text/hash.js";
import { joinPath, withSlashes } from "../../text/paths.js";

export function folderOf({ cwd = "." }: TestCommand): string {
  return joinPath(withSlashes(cwd));
}

/** What a result remembers of the command that gave it. Other flags or another folder may give another result. */
export function commandId(test: TestCommand): string {
  return shortHash(JSON.stringify([test.command, folderOf(test)]));
}

export function configuredIds(project: Project): Set<string> {
  return project.once("command-ids", () => new Set(loadConfig(project).config.tests.map(commandId)));
}
