import { join, resolve } from "node:path";
import { gitSetting } from "../../git/git.js";
import { attempt } from "../../project/errors.js";
import { realLocation } from "../../project/links.js";
import { expandHome } from "../../project/outside.js";
import { joinPath, toProjectPath } from "../../project/paths.js";
import { findRepository } from "../../project/repository.js";
import { commandFor } from "../launch.js";
import { betweenMarkers } from "../regions/markers.js";
import type { Setup } from "../setup.js";
import type { Target } from "./target.js";

const NAME = "pre-commit";
/** These write the hook themselves, and would write over our lines. */
const HOOK_MANAGERS = [".pre-commit-config.yaml", "lefthook.yml", "lefthook.yaml", ".lefthook.yml"];

const region = betweenMarkers({
  start: "# intentree:start",
  end: "# intentree:end",
  markdown: false,
  // Straight after the first line, since many hooks end in `exec` or `exit`.
  insert(file, block) {
    const [shebang = ""] = /^#!.*\n?/.exec(file) ?? [];
    return `${shebang && `${shebang.trimEnd()}\n`}${block}${file.slice(shebang.length)}`;
  },
});

export function gitHookTarget({ project, launch }: Setup, hasTests: boolean): Target {
  const check = `${commandFor(launch)} check`;
  const manual = (note: string, path = ".git/hooks/pre-commit"): Target => ({ kind: "manual", name: NAME, path, note });
  const repository = findRepository(project.root);
  if (!repository) return manual("There is no git repository. Run git init, then this again.");
  if (repository.workTree !== project.root) {
    return manual("The repository starts above the project. Have its pre-commit hook run intentree check --root here.");
  }
  const manager = HOOK_MANAGERS.find((path) => project.isFile(path));
  if (manager) return manual(`This file manages the hooks. Add one to it that runs: ${check}`, manager);

  const configured = gitSetting(repository, "core.hooksPath") || (project.isFolder(".husky") ? ".husky" : undefined);
  const folder = configured ? resolve(project.root, expandHome(configured)) : join(repository.commonDir, "hooks");
  const inside = toProjectPath(project.root, realLocation(folder));
  if (inside === undefined) {
    return manual(
      !configured && repository.gitDir !== repository.commonDir
        ? "A linked worktree shares the main checkout's hooks. Run intentree init --category hooks there."
        : `The hooks folder is outside the project. Add this to its pre-commit: ${check} || exit 1`,
    );
  }
  // Husky generates `_`, whose scripts call those in the folder above.
  const path = joinPath(inside.replace(/(?<=\.husky)\/_$/, ""), NAME);
  const hook = attempt(() => project.readTextIfAny(path));
  if (typeof hook === "string" && hook.startsWith("#!") && !/^#!.*\b(ba|da|z|k)?sh\b/.test(hook)) {
    return manual(`It is not a shell script. Have it run: ${check}`, path);
  }
  return {
    kind: "tracked",
    name: NAME,
    path,
    key: `${path}#check`,
    region,
    // Whether a failed test stops the commit is for the gate to say: it may be bound to no promise, or be accepted.
    content: `${hasTests ? `${commandFor(launch)} verify --stale || true\n` : ""}${check} || exit 1\n`,
    preamble: "#!/bin/sh\n",
    executable: true,
    note: `Runs ${hasTests ? "the stale tests and " : ""}intentree check before each commit.`,
  };
}
