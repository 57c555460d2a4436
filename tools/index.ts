import { Failure } from "../src/text/failure.js";
import type { Tool } from "./define.js";

/** Every tool, in the order in which they are listed. Each is loaded on its first call. */
const tools: Record<string, () => Promise<Record<string, unknown>>> = {
  aide_discover: () => import("./discover.js"),
  aide_read: () => import("./read.js"),
  aide_scaffold: () => import("./scaffold.js"),
  aide_validate: () => import("./validate.js"),
  aide_inspect: () => import("./inspect.js"),
  aide_status: () => import("./status.js"),
  aide_anchor: () => import("./anchor.js"),
  aide_work: () => import("./work.js"),
  aide_canonical: () => import("./canonical.js"),
  aide_artifact: () => import("./artifact.js"),
  aide_use: () => import("./use.js"),
  aide_init: () => import("./init.js"),
  aide_upgrade: () => import("./upgrade.js"),
  aide_info: () => import("./info.js"),
};

export const toolNames: string[] = Object.keys(tools);

/** A tool's file exports it under its name, less `aide_`. */
export async function loadTool(name: string): Promise<Tool> {
  const tool = Object.hasOwn(tools, name) ? (await tools[name]?.())?.[name.replace("aide_", "")] : undefined;
  if (!tool)
    throw new Failure("not_found", `There is no tool named ${name}.`, `The tools are ${toolNames.join(", ")}.`);
  return tool as Tool;
}
