import { gitSettings } from "../disk/checkout/git-settings.js";
import { findRepository, type Repository, readGitFile } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { gitCommand } from "./command.js";
import type { History } from "./history.js";
import { InstalledGit } from "./installed.js";

export function repositoryOf(project: Project): Repository {
  const repository = project.once("git repository", () => findRepository(project.root));
  if (repository && readGitFile(repository.gitDir, "HEAD") !== undefined) return repository;
  throw new Failure(
    "no_git",
    "The project is not in a git repository, so there is nothing to compare it with.",
    "Run `git init` and commit the starting point. All that needs no history works without git.",
  );
}

/** The installed git where it will open the repository, and the library otherwise. */
export function historyOf(project: Project): Promise<History> {
  return project.once("git history", async () => {
    const repository = repositoryOf(project);
    const settings = gitSettings(repository);
    if (!settings.program) return new (await import("./library.js")).LibraryGit(project, repository, settings);
    return new InstalledGit(project, repository, settings, gitCommand(project, repository, settings.program, settings));
  });
}
