import { isTestSupport } from "../code/test-files.js";
import type { Project } from "../disk/project.js";
import { findTreeFiles } from "./files.js";
import { classify } from "./formats/index.js";

/** Whether most specs are in a format that stands apart from the code, so that no folder is expected to have one. */
export async function usesAnotherFormat(project: Project): Promise<boolean> {
  const kinds = (await findTreeFiles(project)).flatMap((path) =>
    isTestSupport(path) ? [] : (classify(project, path) ?? []),
  );
  const specs = kinds.filter(({ type }) => type === "intent");
  const others = specs.filter(({ format }) => format.id !== "aide").length;
  return others > 0 && others * 2 >= specs.length;
}
