import type { FileSummary, ModuleView } from "../../../src/status/discover.js";
import { nameOf } from "../../../src/text/paths.js";
import { count, excerpt } from "../../../src/text/phrases.js";
import type { DataOf } from "../../../tools/define.js";
import type { discover as discoverTool, TreeMap } from "../../../tools/discover.js";
import { paint } from "../terminal.js";
import { warningLines } from "./warnings.js";

const TYPE_COLOURS: Record<string, (text: string) => string> = {
  intent: paint.cyan,
  plan: paint.yellow,
  todo: paint.magenta,
};

interface Branch {
  label?: string;
  children: Map<string, Branch>;
}

export function discover(data: DataOf<typeof discoverTool>): string {
  if ("hits" in data && data.hits) {
    const lines = data.hits.map(({ path, line, text }) => `${paint.bold(`${path}:${line}`)}  ${text}`);
    return [...lines, ...warningLines(data.warnings)].join("\n") || "Nothing matches.";
  }
  if ("stage" in data) return moduleLines(data as ModuleView).join("\n");
  return [mapLines(data as TreeMap), ...warningLines((data as TreeMap).warnings)].join("\n");
}

function mapLines(data: TreeMap): string {
  const hub = data.next[0]?.tool === "aide_status" ? "\nFor the hub's packs: intentree status" : "";
  if (data.total === 0) return `No specs yet. Start with: intentree scaffold . intent${hub}`;
  const files = data.files.map(({ path, type, format }): [string, string] => [path, typeLabel(path, type, format)]);
  const folders = (data.folders ?? []).map(({ path, count: amount }): [string, string] => [
    path,
    `${paint.bold(`${nameOf(path)}/`)} ${paint.dim(count(amount, "file"))}`,
  ]);
  return [
    ...treeLines([...files, ...folders]),
    "",
    paint.dim(`${count(data.total, "file")}. For stages and proofs: intentree discover <path>`),
  ].join("\n");
}

function moduleLines({ module, stage, ancestors, files, warnings }: ModuleView): string[] {
  const above = ancestors.map(
    ({ path, description, alignment }) =>
      `  ${path}${alignment === "unreviewed" ? "" : ` [${alignment}]`}  ${paint.dim(excerpt(description, 100))}`,
  );
  return [
    `${paint.bold(module)}  stage: ${paint.bold(stage)}`,
    ...(above.length > 0 ? ["", "Bound by", ...above] : []),
    ...(files.length > 0 ? ["", ...treeLines(files.map((file) => [file.path, fileLabel(file)]))] : []),
    ...(warnings.length > 0 ? ["", ...warningLines(warnings)] : []),
  ];
}

function typeLabel(path: string, type = "", format?: string): string {
  return `${(TYPE_COLOURS[type] ?? String)(nameOf(path))} ${paint.dim(format ? `${type}, ${format}` : type)}`;
}

function fileLabel({ path, type, format, summary, progress, proofs, drift, alignment }: FileSummary): string {
  const ratio = (done: number, total: number, word: string): string =>
    (done === total && total > 0 ? paint.green : paint.yellow)(`${done}/${total} ${word}`);
  const facts = [
    progress && ratio(progress.done, progress.total, "done"),
    proofs && ratio(proofs.proven, proofs.total, "proven"),
    drift?.endsWith("changed") ? paint.red(drift) : drift,
    alignment === "misaligned" ? paint.red(alignment) : alignment,
    summary && paint.dim(excerpt(summary, 70)),
  ];
  return [typeLabel(path, type, format), ...facts.filter(Boolean)].join("  ");
}

function treeLines(labels: [path: string, label: string][]): string[] {
  const root: Branch = { children: new Map() };
  for (const [path, label] of labels) {
    let branch = root;
    for (const name of path.split("/")) {
      const child = branch.children.get(name) ?? { children: new Map() };
      branch.children.set(name, child);
      branch = child;
    }
    branch.label = label;
  }
  const draw = ({ children }: Branch, indent: string): string[] =>
    [...children].flatMap(([name, child], at) => {
      const last = at === children.size - 1;
      const line = `${paint.dim(indent + (last ? "└── " : "├── "))}${child.label ?? paint.bold(`${name}/`)}`;
      return [line, ...draw(child, indent + (last ? "    " : "│   "))];
    });
  return draw(root, "");
}
