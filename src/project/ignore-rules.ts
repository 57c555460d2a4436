import ignore, { type Ignore } from "ignore";
import { attempt } from "./errors.js";
import { shortHash } from "./hash.js";
import { childOf, parentOf } from "./paths.js";
import type { Reader } from "./reader.js";
import { readGitFile, repositoryAt } from "./repository.js";
import { decodeText } from "./text.js";

/** The ignore rules in force in one folder. Equal keys mean equal rules. */
export interface IgnoreRules {
  key: string;
  /** Takes a project path, with a final `/` for a folder. */
  ignores(path: string): boolean;
  matcher(): Ignore;
}

const NONE: IgnoreRules = { key: "", ignores: () => false, matcher: () => ignore({ ignorecase: false }) };

export function ignoreRulesIn(reader: Reader, folder: string): IgnoreRules {
  const known = reader.once("ignore-rules", () => new Map<string, IgnoreRules>());
  let rules = known.get(folder);
  if (!rules) {
    rules = folder === "." ? extend(NONE, ".", excludes(reader)) : ignoreRulesIn(reader, parentOf(folder));
    const file = childOf(folder, ".gitignore");
    if (reader.isFile(file)) {
      const text = attempt(() => reader.derive("gitignore", file, (bytes) => rulesText(bytes, file)));
      if (typeof text === "string") rules = extend(rules, folder, text);
    }
    known.set(folder, rules);
  }
  return rules;
}

/** Git reads bytes, so a comment in some other code page must not cost the rules around it. */
function rulesText(bytes: Buffer, path: string): string {
  const text = attempt(() => decodeText(bytes, path));
  return typeof text === "string" ? text : bytes.toString();
}

function excludes(reader: Reader): string {
  const repository = repositoryAt(reader.root);
  return (repository && readGitFile(repository.commonDir, "info/exclude")) ?? "";
}

/** One matcher holds the rules of all levels, since a nested `!` can take back what an outer file ignores. */
function extend(outer: IgnoreRules, folder: string, text: string): IgnoreRules {
  const patterns = text.split(/\r?\n/).filter((line) => line.trim() !== "" && !line.startsWith("#"));
  if (patterns.length === 0) return outer;
  let built: Ignore | undefined;
  const matcher = (): Ignore => {
    built ??= NONE.matcher()
      .add(outer.matcher())
      .add(patterns.map((pattern) => fromRoot(folder, pattern)));
    return built;
  };
  return {
    key: shortHash(`${outer.key}\n${folder}\n${text}`),
    ignores: (path) => ignore.isPathValid(path) && matcher().ignores(path),
    matcher,
  };
}

function fromRoot(folder: string, pattern: string): string {
  if (folder === ".") return pattern;
  const negation = pattern.startsWith("!") ? "!" : "";
  const body = pattern.slice(negation.length);
  const anchored = body.trimEnd().slice(0, -1).includes("/");
  const prefix = folder.replace(/[[\]*?\\]/g, "\\$&");
  return `${negation}/${prefix}/${anchored ? body.replace(/^\//, "") : `**/${body}`}`;
}
