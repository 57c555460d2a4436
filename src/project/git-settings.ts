import { spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { gitProgram } from "./git-program.js";
import { type Repository, readGitFile } from "./repository.js";

function configHome(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "git");
}

/** A setting of git's by its full name, such as `core.hooksPath`. */
export function gitSetting(repository: Repository, name: string): string | undefined {
  const program = gitProgram(repository);
  if (!program) return fromFiles(repository, name.slice(name.lastIndexOf(".") + 1));
  const { status, stdout } = spawnSync(program, ["config", "-z", "--get", name], {
    cwd: repository.workTree,
    encoding: "utf8",
    timeout: 5000,
  });
  return status === 0 ? stdout.slice(0, -1) : undefined;
}

function fromFiles({ gitDir, commonDir }: Repository, key: string): string | undefined {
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
  const named = gitSetting(repository, "core.excludesFile")?.replace(/^~(?=[\\/])/, () => homedir());
  const path = named ? resolve(repository.workTree, named) : join(configHome(), "ignore");
  return readGitFile(dirname(path), basename(path)) ?? "";
}
