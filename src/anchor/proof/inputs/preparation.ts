// A step before the runner may reach every test through the environment, a database or a file that it finds up to date
// and so does not write. No probe sees that, so its inputs are assumed.

import type { TestCommand } from "../../../../schemas/config.js";
import type { InputKey } from "../../../../schemas/results.js";
import { packageDirOf } from "../../../code/manifests.js";
import { textOf } from "../../../code/resolvers/resolver.js";
import type { Project } from "../../../disk/project.js";
import { preparingSteps } from "../../../runners/index.js";
import { childOf } from "../../../text/paths.js";
import { keyOf } from "./key.js";
import { filesNamedBy } from "./settings.js";

const SHELL_SCRIPT = /\.(ba|z)?sh$/;

/** The data of the command's package, and the scripts that its other steps name. Nothing, if it has no such step. */
export async function preparationOf(project: Project, test: TestCommand): Promise<InputKey[]> {
  const { folder, steps } = preparingSteps(project, test);
  if (steps.length === 0) return [];
  const makefile = steps.some((step) => /\bmake\b/.test(step)) ? textOf(project, childOf(folder, "Makefile")) : "";
  const scripts = new Set(await filesNamedBy(project, [...steps, makefile].join(" "), folder));
  for (const script of scripts) {
    if (!SHELL_SCRIPT.test(script)) continue;
    for (const next of await filesNamedBy(project, textOf(project, script), folder)) scripts.add(next);
  }
  const data = keyOf("data", packageDirOf(project, folder));
  return [data, ...[...scripts].map((script) => keyOf("module", script))];
}
