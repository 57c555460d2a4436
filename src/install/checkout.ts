import { findRepository, type Repository } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { Reader } from "../disk/reader.js";
import { toProjectPath } from "../text/paths.js";

/** The checkout around a project. Hooks, workflows and a workspace's packages live at its top. */
export interface Checkout {
  repository?: Repository;
  /** Reads from the top. Nothing is ever written outside the project. */
  top: Reader;
  /** The project's folder, from the top. */
  prefix: string;
}

export function checkoutOf(project: Project): Checkout {
  const repository = findRepository(project.root);
  const prefix = (repository && toProjectPath(repository.workTree, project.root)) ?? ".";
  return { repository, top: repository && prefix !== "." ? new Reader(repository.workTree) : project, prefix };
}
