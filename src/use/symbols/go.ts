// What the packages of a Go module declare.
import { textOf } from "../../code/resolvers/resolver.js";
import type { Project } from "../../disk/project.js";
import { childOf, joinPath, nameOf } from "../../text/paths.js";
import { type ApiReader, declaredIn } from "./api.js";
import { type Mention, reachedThrough } from "./samples.js";

export const go: ApiReader = {
  fences: /^(?:go|golang)$/,
  inert: /`[^`]*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'|\/\/.*|\/\*[\s\S]*?\*\//g,
  async open(project, { folder }) {
    const root = goModule(project, folder);
    if (!root) return undefined;
    const folderOf = (module: string): string => joinPath(folder, module.slice(root.length + 1));
    const filesOf = (module: string): string[] =>
      project.listAll(folderOf(module)).files.filter((file) => /(?<!_test)\.go$/.test(file));
    const packageName = (module: string): string =>
      /^package (\w+)/m.exec(textOf(project, filesOf(module)[0] ?? "."))?.[1] ?? nameOf(module);
    return {
      mentionsIn(samples) {
        const mentions: Mention[] = [];
        const modules = new Map(filesOf(root).length > 0 ? [[packageName(root), { module: root, members: [] }]] : []);
        for (const { text, lineAt, imported } of samples) {
          for (const { 1: given, 2: module = "", index } of text.matchAll(
            /^[ \t]*(?:import +)?(?:(\w+) +)?"([\w./~-]+)"/gm,
          )) {
            // Another major version is another module.
            const isOurs = `${module}/`.startsWith(`${root}/`) && !/^\/v\d+(?:\/|$)/.test(module.slice(root.length));
            const alias = given ?? (isOurs ? packageName(module) : nameOf(module));
            if (isOurs) mentions.push({ line: lineAt(index), module, members: [] });
            if (isOurs) modules.set(alias, { module, members: [] });
            else modules.delete(alias);
            imported.add(alias);
          }
        }
        const rebinds = (name: string): string => String.raw`(?<![\w.])${name}(?:[\w, ]{0,200}:=| +[*[\w])`;
        return [...mentions, ...reachedThrough(samples, modules, rebinds)];
      },
      async missing({ module, members: [member] }) {
        if (!project.isFolder(folderOf(module))) return module;
        const names = member === undefined ? undefined : await declaredIn(project, filesOf(module));
        return !names || names.has(member ?? "") ? undefined : `${packageName(module)}.${member}`;
      },
    };
  },
};

export function goModule(project: Project, folder: string): string | undefined {
  return /^module[ \t]+"?([^\s"]+)/m.exec(textOf(project, childOf(folder, "go.mod")))?.[1];
}
