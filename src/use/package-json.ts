// Checks AE's package JSON.
import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { aePackage } from "../../schemas/use.js";
import { readJson } from "../code/resolvers/script/files.js";
import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { nameOf } from "../text/paths.js";
import type { Finding } from "../tree/rules/finding.js";

/** Any JSON file, but for npm's manifest, which shares the likeliest name. */
export function isPackageJson(project: Project, path: string): boolean {
  if (!project.isFile(path) || !/\.json$/i.test(path)) return false;
  const keys = Object.keys(readJson(project, path));
  return nameOf(path) !== "package.json" || !keys.includes("name") || keys.includes("contract_version");
}

/** Every fault, each on its line. */
export function packageJsonFindings(project: Project, path: string): Finding[] {
  const text = project.readText(path, MEGABYTE);
  const finding = (offset: number, message: string): Finding => ({
    rule: "invalid-package",
    severity: "error",
    path,
    line: text.slice(0, offset).split("\n").length,
    message,
    fix: "Correct it; schemas/json/ae-package.json in intentree's package describes the format.",
  });
  const errors: ParseError[] = [];
  let tree: ReturnType<typeof parseTree>;
  try {
    tree = parseTree(text, errors, { disallowComments: true });
  } catch {
    return [finding(0, "It is nested too deep to be read.")];
  }
  if (errors[0]) return [finding(errors[0].offset, `It is not JSON: ${printParseErrorCode(errors[0].error)}.`)];
  return (aePackage.safeParse(JSON.parse(text)).error?.issues ?? []).map(({ path: keys, message }) => {
    const nodes = keys.map((_key, at) => tree && findNodeAtLocation(tree, keys.slice(0, at + 1) as string[]));
    return finding(nodes.findLast(Boolean)?.offset ?? 0, `${keys.join(".") || "The file"}: ${message}.`);
  });
}
