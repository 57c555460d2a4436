import { parse } from "smol-toml";
import type { Project } from "../../disk/project.js";
import { textOf } from "./resolver.js";

/** Empty for a file that is absent or malformed. */
export function readToml(project: Project, path: string): Record<string, unknown> {
  return project.once(`code:toml:${path}`, () => {
    try {
      return parse(textOf(project, path));
    } catch {
      return {};
    }
  });
}
