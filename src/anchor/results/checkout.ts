import { changedPaths, headTime } from "../../project/git.js";
import { gitSetting } from "../../project/git-settings.js";
import type { Project } from "../../project/project.js";
import { findRepository } from "../../project/repository.js";
import { canBearOnTests } from "../inputs.js";

/**
 * Whether a run that started before this folder existed is known to have been on other code. The times of a clone's
 * files say nothing of that, but its history does: the run cannot have seen a later commit, or an edit made here.
 */
export async function predatesCheckout(project: Project, startedBy: number): Promise<boolean> {
  const repository = findRepository(project.root);
  const hasOtherCheckouts = repository && (repository.gitDir !== repository.commonDir || gitSetting(repository, "url"));
  if (!hasOtherCheckouts) return false;
  if ((await headTime(project)) > startedBy) return true;
  const changes = await project.once("changes-since-head", () => changedPaths(project));
  return changes.some(({ path }) => canBearOnTests(path) && !/\.xml$/i.test(path));
}
