import ignore, { type Ignore } from "ignore";
import { decodeText } from "../../text/encoding.js";
import { attempt } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { childOf, parentOf } from "../../text/paths.js";
import { excludeFiles, isOn, walkSettings } from "../checkout/git-settings.js";
import { readGitFile, repositoryAt } from "../checkout/repository.js";
import type { Reader } from "../reader.js";

/** The ignore rules in force in one folder. Equal keys mean equal rules. */
interface IgnoreRules {
  key: string;
  ignorecase: boolean;
  /** Takes a project path, with a final `/` for a folder. */
  ignores(path: string): boolean;
  matcher(): Ignore;
}

export function ignoreRulesIn(reader: Reader, folder: string): IgnoreRules {
  return reader.once(`ignore rules ${folder}`, () => {
    const outer = folder === "." ? checkoutRules(reader) : ignoreRulesIn(reader, parentOf(folder));
    const file = childOf(folder, ".gitignore");
    const text =
      reader.isFile(file) && attempt(() => reader.derive("gitignore", file, (bytes) => rulesText(bytes, file)));
    return typeof text === "string" ? extend(outer, folder, text) : outer;
  });
}

/** Git reads bytes, so a comment in some other code page must not cost the rules around it. */
function rulesText(bytes: Buffer, path: string): string {
  const text = attempt(() => decodeText(bytes, path));
  return typeof text === "string" ? text : bytes.toString();
}

/** What holds before any `.gitignore` is read, where the root is the top of a checkout. */
function checkoutRules(reader: Reader): IgnoreRules {
  const repository = repositoryAt(reader.root);
  const settings = repository && walkSettings(repository);
  const ignorecase = isOn(settings?.values.get("core.ignorecase"));
  const none = { key: `${ignorecase}`, ignorecase, ignores: () => false, matcher: () => ignore({ ignorecase }) };
  const files = repository && settings ? excludeFiles(repository, settings) : [];
  return extend(none, ".", files.map((file) => readGitFile(file) ?? "").join("\n"));
}

/** One matcher holds the rules of all levels, since a nested `!` can take back what an outer file ignores. */
function extend(outer: IgnoreRules, folder: string, text: string): IgnoreRules {
  const patterns = text.split(/\r?\n/).filter((line) => line.trim() !== "" && !line.startsWith("#"));
  if (patterns.length === 0) return outer;
  let built: Ignore | undefined;
  const matcher = (): Ignore => {
    built ??= ignore({ ignorecase: outer.ignorecase })
      .add(outer.matcher())
      .add(patterns.map((pattern) => fromRoot(folder, pattern)));
    return built;
  };
  return {
    key: shortHash(`${outer.key}\n${folder}\n${text}`),
    ignorecase: outer.ignorecase,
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
