// Runs the installed git, with everything off by which a repository's settings could start a program.
import { execFile } from "node:child_process";
import { devNull } from "node:os";
import { gitOptions } from "../disk/checkout/git-program.js";
import type { GitSettings } from "../disk/checkout/git-settings.js";
import type { Repository } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { Failure } from "../text/failure.js";
import { excerpt } from "../text/phrases.js";
import { notInClone, unreadable } from "./history.js";

const PATIENCE_SECONDS = 120;
const OVERRIDES = [
  `core.hooksPath=${devNull}`,
  // An older git would take "false" for the name of a program.
  "core.fsmonitor=",
  "safe.bareRepository=explicit",
  // With other values, these let an edit pass for no change.
  "core.useReplaceRefs=false",
  "core.trustctime=true",
  "core.checkStat=default",
];

export interface Request {
  input?: string | Buffer;
  /** Output beyond this many bytes is a failure. */
  limit?: number;
  /** Exit statuses that mean "there is none", and give no output. */
  none?: number[];
}

/** Only for plumbing commands that print no patch: those start no pager, diff program or textconv. */
export type Git = (words: string[], request?: Request) => Promise<Buffer>;

export function gitCommand(project: Project, repository: Repository, program: string, settings: GitSettings): Git {
  const flags = [...OVERRIDES, ...withoutFilters(settings)].flatMap((each) => ["-c", each]);
  const { signal } = project.control;
  const options = { ...gitOptions(repository), signal, timeout: PATIENCE_SECONDS * 1000, encoding: "buffer" } as const;
  return (words, { input, limit = 500 * MEGABYTE, none = [] } = {}) =>
    new Promise((resolve, reject) => {
      const all = ["--no-pager", ...flags, ...words];
      const child = execFile(program, all, { ...options, maxBuffer: limit }, (error, stdout, stderr) => {
        if (!error) resolve(stdout);
        else if (signal?.aborted) reject(new Failure("cancelled", "The call was cancelled.", "Call it again."));
        else if (typeof error.code === "number" && none.includes(error.code)) resolve(Buffer.alloc(0));
        else if (error.killed && !error.code) reject(tooSlow(words));
        else reject(failureOf(typeof error.code === "string" ? error.message : stderr.toString()));
      });
      // A git that fails stops reading, and its exit says why.
      child.stdin?.on("error", () => {}).end(input);
    });
}

/** Git has no switch for all filters, so each is emptied by name. */
function withoutFilters({ values }: GitSettings): string[] {
  const names = new Set([...values.keys()].flatMap((key) => /^filter\.(.*)\.[^.]+$/s.exec(key)?.slice(1) ?? []));
  return [...names].flatMap((name) => {
    // `-c` ends a name at "=", and bytes that are not UTF-8 cannot be passed back.
    if (/[=\ufffd]/.test(name)) {
      const message = `Git's settings name a filter, "${excerpt(name, 100)}", that cannot be turned off, so git is not run.`;
      throw new Failure("read_failed", message, "Remove that filter, or give it a plain name.");
    }
    return ["clean=", "smudge=", "process=", "required=false"].map((setting) => `filter.${name}.${setting}`);
  });
}

function failureOf(said: string): Failure {
  if (/promisor|lazy fetching|not a tree object|could not read [0-9a-f]{40}/i.test(said)) {
    return notInClone("A part of the history");
  }
  const lines = said.trim().split("\n");
  const cause = lines.findLast((line) => /^(fatal|error):/.test(line)) ?? lines.at(-1);
  return unreadable(excerpt(cause || "git ended without a word.", 300));
}

function tooSlow([command]: string[]): Failure {
  const message = `git ${command} gave no answer in ${PATIENCE_SECONDS} seconds.`;
  return new Failure(
    "read_failed",
    message,
    "See whether `git status` ends. A pipe in place of a .gitignore holds it.",
  );
}
