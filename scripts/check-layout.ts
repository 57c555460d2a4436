// Fails where an import breaks the layout of docs/architecture.md.
// Usage: npx tsx scripts/check-layout.ts [root]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { packageFile } from "../src/disk/installation.js";

/** Each may import itself and those after it. */
const LAYERS = ["app", "tools", "src", "schemas"];

interface Import {
  file: string;
  line: number;
  /** A path from the root, or the name of a package. */
  target: string;
  local: boolean;
}

function layoutFaults(root: string): string[] {
  const imports = LAYERS.flatMap((layer) => sourcesOf(root, layer)).flatMap((file) => importsOf(root, file));
  if (imports.length === 0) return [`${root} holds no source to check.`];
  const misplaced = imports.flatMap((each) => {
    const fault = faultOf(each);
    return fault ? [`${each.file}:${each.line} imports ${each.target}: ${fault}`] : [];
  });
  return [...misplaced, ...cyclesOf(imports)];
}

function sourcesOf(root: string, layer: string): string[] {
  if (!existsSync(join(root, layer))) return [];
  return readdirSync(join(root, layer), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.[cm]?[jt]s$/.test(name))
    .map((name) => `${layer}/${name.replaceAll("\\", "/")}`)
    .sort();
}

function importsOf(root: string, file: string): Import[] {
  const text = readFileSync(join(root, file), "utf8");
  return ts.preProcessFile(text, true, true).importedFiles.map(({ fileName, pos }) => {
    const local = fileName.startsWith(".");
    const target = local ? posix.join(posix.dirname(file), fileName) : fileName;
    return { file, line: text.slice(0, pos).split("\n").length, target, local };
  });
}

function faultOf({ file, target, local }: Import): string | undefined {
  const layerOf = (path: string): number => LAYERS.indexOf(path.split("/")[0] ?? "");
  if (local) return layerOf(target) < layerOf(file) ? `imports go ${LAYERS.join(" → ")}.` : undefined;
  if (target.startsWith("@modelcontextprotocol/") && !file.startsWith("app/mcp/")) {
    return "only app/mcp/ knows the MCP SDK.";
  }
  if (/^(node:)?fs(\/|$)/.test(target) && !/^(app\/|src\/(disk\/|git\/|project\/root\.ts))/.test(file)) {
    return "the disk is reached through src/disk/.";
  }
  return undefined;
}

function cyclesOf(imports: Import[]): string[] {
  const folderOf = (path: string): string | undefined => /^src\/[^/]+(?=\/)/.exec(path)?.[0];
  const edges = new Map<string, Map<string, Import>>();
  for (const each of imports) {
    const [from, to] = [folderOf(each.file), folderOf(each.target)];
    if (from && to && from !== to) edges.set(from, (edges.get(from) ?? new Map()).set(to, each));
  }

  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (folder: string, trail: Import[]): void => {
    const start = trail.findIndex((step) => folderOf(step.file) === folder);
    if (start >= 0) {
      const steps = trail.slice(start).map(({ file, line, target }) => `${file}:${line} imports ${target}`);
      cycles.push(`Folders of src/ form a cycle: ${steps.join("; ")}.`);
    } else if (!done.has(folder)) {
      for (const [next, step] of edges.get(folder) ?? []) visit(next, [...trail, step]);
      done.add(folder);
    }
  };
  for (const folder of edges.keys()) visit(folder, []);
  return cycles;
}

const faults = layoutFaults(process.argv[2] ?? packageFile());
console.log(faults.join("\n") || "Imports obey the layout.");
process.exitCode = faults.length > 0 ? 1 : 0;
