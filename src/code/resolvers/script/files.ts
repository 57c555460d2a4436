import { parse } from "jsonc-parser";
import type { Project } from "../../../disk/project.js";
import { childOf } from "../../../text/paths.js";
import { exists, table, textOf } from "../resolver.js";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".d.ts", ".js", ".jsx", ".mjs", ".cjs", ".json", ".vue", ".svelte"];
const PLATFORMS = [".native", ".ios", ".android", ".web"].flatMap((platform) =>
  [".ts", ".tsx", ".js", ".jsx"].map((extension) => platform + extension),
);
const ENDINGS = [...EXTENSIONS, ...PLATFORMS];
const SOURCES_OF = new Map([
  [".js", [".ts", ".tsx", ".d.ts", ".jsx"]],
  [".jsx", [".tsx"]],
  [".mjs", [".mts", ".d.mts"]],
  [".cjs", [".cts", ".d.cts"]],
]);

/** Every file that a path in an import may mean, sources first. Tools differ in which they pick, so all count. */
export function moduleFiles(project: Project, path: string, { folderOnly = false } = {}): string[] {
  const present = (candidates: string[]): string[] => candidates.filter((file) => exists(project, file));
  const extension = /\.[cm]?jsx?$/.exec(path)?.[0] ?? "";
  const stem = path.slice(0, path.length - extension.length);
  const named = folderOnly ? [] : present([...(SOURCES_OF.get(extension) ?? []).map((source) => stem + source), path]);
  if (named.length > 0) return named;
  const completed = folderOnly ? [] : present(ENDINGS.map((ending) => path + ending));
  if (completed.some((file) => !file.endsWith(".json")) || !project.isFolder(path)) return completed;
  return [...completed, ...present(ENDINGS.map((ending) => childOf(path, `index${ending}`)))];
}

/** A JSON file that may have comments; empty if it is absent or not an object. */
export function readJson(project: Project, path: string): Record<string, unknown> {
  return project.once(`code:json:${path}`, () => {
    try {
      return table(parse(textOf(project, path), [], { allowTrailingComma: true }));
    } catch (error) {
      // Nested too deep for the parser's stack.
      if (error instanceof RangeError) return {};
      throw error;
    }
  });
}

/** What `*` stands for when a name fits a pattern; empty for an exact match. */
export function matchStar(pattern: string, name: string): string | undefined {
  const [before = "", after] = pattern.split("*");
  if (after === undefined) return pattern === name ? "" : undefined;
  const fits = name.length >= before.length + after.length && name.startsWith(before) && name.endsWith(after);
  return fits ? name.slice(before.length, name.length - after.length) : undefined;
}
