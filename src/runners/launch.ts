import type { TestCommand } from "../../schemas/config.js";
import type { Project } from "../project/project.js";

/** A test file from the project's root. With `names`, as bindings give them, its other tests may be left out. */
export interface Chosen {
  file: string;
  names?: string[];
}

export interface Launch {
  command: string;
  /** To be merged over the process's own. */
  env: Record<string, string>;
  /** Some of the command's tests may be left out. It may still run more than was asked for. */
  partial: boolean;
  /** The command runs none of the chosen files, so there is no need to start it. If started, it runs in full. */
  idle?: true;
  /** The file, from the project's root, to which the command redirects its output. */
  follow?: string;
  /** What to show for one line of `follow`, with its line end. Go's lines are JSON. */
  display?: (line: string) => string;
}

/** How to start a configured command, in full or for only some test files. */
export function launchOf(_project: Project, test: TestCommand, _only?: readonly Chosen[]): Launch {
  return { command: test.command, env: {}, partial: false };
}
