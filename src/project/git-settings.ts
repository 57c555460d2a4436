import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { type Repository, readGitFile } from "./repository.js";

function configHome(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "git");
}

/** A setting of git's, nearest file first. Only for keys that no two sections share; `include` is not followed. */
export function gitSetting({ gitDir, commonDir }: Repository, key: string): string | undefined {
  const line = new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*(?:"(.*)"|([^#;\\r\\n]*))`, "gim");
  const files = [
    [gitDir, "config.worktree"],
    [commonDir, "config"],
    [homedir(), ".gitconfig"],
    [configHome(), "config"],
  ] as const;
  for (const [folder, name] of files) {
    const last = [...(readGitFile(folder, name) ?? "").matchAll(line)].at(-1);
    if (last) return (last[1] ?? last[2] ?? "").trim().replaceAll("\\\\", "\\");
  }
  return undefined;
}

/** The ignore rules that a person keeps for all their repositories. */
export function personalExcludes(repository: Repository): string {
  const named = gitSetting(repository, "excludesFile")?.replace(/^~(?=[\\/])/, () => homedir());
  const path = named ? resolve(repository.workTree, named) : join(configHome(), "ignore");
  return readGitFile(dirname(path), basename(path)) ?? "";
}
