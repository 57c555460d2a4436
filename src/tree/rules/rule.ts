import type { Severity } from "../../../schemas/config.js";
import type { Project } from "../../disk/project.js";
import type { TreeFile } from "../tree-file.js";

export interface Problem {
  line: number;
  message: string;
  fix: string;
}

export interface Rule {
  id: string;
  severity: Severity;
  /** When it fires, for the reference page. */
  about: string;
  /** Whether it also looks at other tools' specs. */
  anyFormat?: boolean;
  /** Looks at one file of the tree. */
  check?(file: TreeFile, project: Project): Problem[];
  /** Looks at the project's other files: `paths` are all those under validation. */
  checkFiles?(paths: readonly string[], project: Project): Promise<(Problem & { path: string })[]>;
}

/** An intent spec whose fields could be read. One that could not gets its `parse-error`, and no echoes of it. */
export function isReadableSpec(file: TreeFile): boolean {
  return file.type === "intent" && !file.frontmatter.fault;
}
