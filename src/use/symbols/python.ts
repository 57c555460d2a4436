// What a Python package binds. `__all__` is passed over: it limits `import *` alone, and may list a name that is gone.
import { pythonModule } from "../../code/resolvers/python.js";
import { textOf } from "../../code/resolvers/resolver.js";
import { parse } from "../../code/syntax/parser.js";
import type { SyntaxNode } from "../../code/syntax/tree.js";
import { isTestSupport } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { decodeText } from "../../text/encoding.js";
import { childOf, joinPath, nameOf, parentOf } from "../../text/paths.js";
import type { Package } from "../packages.js";
import type { ApiReader } from "./api.js";
import { listedNames, type Mention, reachedThrough, type Sample, without } from "./samples.js";

interface Bindings {
  names: string[];
  /** Those of `from . import x`, which are submodules if such files exist. */
  siblings: string[];
  stars: string[];
  dynamic: boolean;
}

const DYNAMIC = /\b(?:globals|locals|vars)\(\)|\bsys\.modules\[|\bexec\(|\bglobal_enum\b|^\s*__path__\s*=/m;
const OF_EVERY_MODULE = /^__(?:name|doc|file|path|package|spec|loader|dict|class)__$/;
const IMPORT = /\bfrom +([\w.]+) +import\b *(\([^)]{0,5000}\)|(?:[^\n;\\]|\\\n)*)|\bimport +([^\n;]+)/g;

export const python: ApiReader = {
  fences: /^(?:py|python3?|pycon|ipython)$/,
  inert: /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*/g,
  async open(project, owner) {
    const roots = new Map<string, string>();
    for (const path of topModules(project, owner)) {
      if (await namesOf(project, path, parentOf(path))) roots.set(nameOf(path), path);
    }
    if (roots.size === 0) return undefined;
    return {
      mentionsIn: (samples) => mentionsIn(samples, [...roots.keys()]),
      async missing({ module, members }) {
        const [top = "", ...imported] = module.split(".");
        const steps = [...imported, ...members];
        let path = roots.get(top) ?? "";
        const root = parentOf(path);
        for (const [at, step] of steps.entries()) {
          const names = await namesOf(project, path, root);
          path = childOf(path, step);
          // What a value holds is not known, and a module may be a value: `os.path` is one.
          const isValue = names?.get(step) === "value" || OF_EVERY_MODULE.test(step);
          if (isModule(project, path) && (at < imported.length || !isValue)) continue;
          return !names || isValue || names.has(step) ? undefined : [top, ...steps.slice(0, at + 1)].join(".");
        }
        return undefined;
      },
    };
  },
};

/** Their paths, with no extension. */
function topModules(project: Project, { id, folder, modules }: Package): string[] {
  if (modules) return modules.map((module) => childOf(folder, module));
  const parents = [childOf(folder, "src"), folder, childOf(folder, "lib")];
  const named = parents.map((parent) => childOf(parent, id.slice("python_".length)));
  const packages = parents
    .flatMap((parent) => project.list(parent).folders)
    .filter((path) => !isTestSupport(`${nameOf(path)}/`) && !/^(?:docs?|examples?|scripts|tools)$/.test(nameOf(path)));
  const present = (paths: string[]): string[] => paths.filter((path) => pythonModule(project, path).length > 0);
  return present(named).length > 0 ? present(named).slice(0, 1) : present(packages);
}

function mentionsIn(samples: Sample[], tops: string[]): Mention[] {
  const mentions: Mention[] = [];
  const modules = new Map(tops.map((module) => [module, { module, members: [] as string[] }]));
  const isOurs = (module: string): boolean => tops.includes(module.split(".")[0] ?? "");
  for (const sample of samples) {
    for (const statement of [...sample.code.matchAll(IMPORT)]) {
      const { 0: whole, 1: from, 2: taken, 3: plain, index } = statement;
      const list = taken ?? plain ?? "";
      if (from && isOurs(from)) mentions.push({ line: sample.lineAt(index), module: from, members: [] });
      for (const { name, alias, offset } of listedNames(list.replaceAll("...", "   "))) {
        const target = from ? { module: from, members: [name] } : { module: name, members: [] };
        if (!isOurs(target.module)) {
          modules.delete(alias);
          continue;
        }
        mentions.push({ ...target, line: sample.lineAt(index + whole.length - list.length + offset) });
        modules.set(alias, target);
        sample.imported.add(alias.split(".")[0] ?? "");
      }
      without(sample, statement);
    }
  }
  const rebinds = (name: string): string =>
    String.raw`(?<![\w.])${name} *(?:= *[\w[({.]|: *[A-Za-z_]|,[\w, ]{0,200}=(?!=))|\b(?:as|for|def|class) +${name}\b|\b(?:def \w+\(|for |lambda )[^\n):]{0,200}(?<![\w.])${name} *(?:[,)]| in\b)`;
  return [...mentions, ...reachedThrough(samples, modules, rebinds)];
}

function isModule(project: Project, path: string): boolean {
  const isCompiled = (file: string): boolean => file.startsWith(`${path}.`) && /\.(?:so|pyd|pyc)$/.test(file);
  return (
    pythonModule(project, path).length > 0 ||
    project.isFolder(path) ||
    project.listAll(parentOf(path)).files.some(isCompiled)
  );
}

/** Nothing if the module's names cannot be known. `root` is the folder that absolute imports start from. */
async function namesOf(project: Project, path: string, root: string): Promise<Map<string, string> | undefined> {
  const names = new Map<string, "value" | "sibling">();
  const modules = new Set([path]);
  for (const module of modules) {
    const [file] = pythonModule(project, module);
    if (!file || file.endsWith(".pyx")) return undefined;
    const isEmpty = project.stat(file)?.size === 0;
    if (!isEmpty && textOf(project, file) === "") return undefined;
    const bound = await project.deriveAsync("use-python", file, (bytes) => bindingsOf(decodeText(bytes, file)));
    if (bound.dynamic) return undefined;
    for (const name of bound.siblings) names.set(name, "sibling");
    for (const name of bound.names) if (!names.has(name)) names.set(name, "value");
    for (const star of bound.stars) {
      const dots = star.length - star.replace(/^\.+/, "").length;
      const start = dots > 0 ? joinPath(parentOf(file), "../".repeat(dots - 1)) : root;
      modules.add(joinPath(start, ...star.slice(dots).split(".")));
    }
  }
  return names;
}

async function bindingsOf(text: string): Promise<Bindings> {
  const tree = await parse("python", text);
  const bound: Bindings = { names: [], siblings: [], stars: [], dynamic: !tree || tree.root.broken };
  if (!tree) return bound;
  const words = (node: SyntaxNode | undefined): string[] => node?.text.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  const pending = [tree.root];
  for (const node of pending) {
    const source = node.get("module_name")?.text;
    if (node.type === "function_definition" || node.type === "class_definition") {
      bound.names.push(...words(node.get("name")));
    } else if (/^(?:future_)?import_(?:from_)?statement$/.test(node.type)) {
      if (source && node.find("wildcard_import")) bound.stars.push(source);
      for (const entry of node.children.filter((child) => child.field === "name")) {
        const isSibling = source === "." && !entry.get("alias");
        (isSibling ? bound.siblings : bound.names).push(...words(entry.get("alias") ?? entry).slice(0, 1));
      }
    } else {
      if (/^(?:assignment|for_statement|type_alias_statement)$/.test(node.type))
        bound.names.push(...words(node.get("left")));
      if (node.type === "as_pattern_target") bound.names.push(...words(node));
      if (node.type === "named_expression") bound.names.push(...words(node.get("name")));
      for (const child of node.parts) pending.push(child);
    }
  }
  for (const node of tree.nodes) if (node.type === "global_statement") bound.names.push(...words(node));
  bound.dynamic ||= bound.names.includes("__getattr__") || DYNAMIC.test(text.replace(python.inert, '""'));
  return bound;
}
