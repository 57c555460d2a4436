import type { Project } from "../../disk/project.js";
import { childOf, joinPath, parentOf } from "../../text/paths.js";
import { filesBelow, nearestWith, packagesByName, type Resolver, type Target, textOf } from "./resolver.js";

const PACKAGE_FILE = /\.(?:go|s|c|h|cc|cpp|syso)$/;

export const resolveGo: Resolver = async (project, path, imports) => {
  const folder = parentOf(path);
  const modules = new Map(await packagesByName(project, "go.mod", /^\s*module\s+"?([^\s"]+)/m));
  const own = nearestWith(project, folder, "go.mod");
  for (const [name, target] of own ? replacements(project, own) : []) modules.set(name, [target]);

  const targets = imports.map(({ specifier }): Target => {
    const prefixes = specifier.split("/", 30).map((_, index, parts) => parts.slice(0, index + 1).join("/"));
    const folders = prefixes.flatMap((prefix) =>
      (modules.get(prefix) ?? []).map((module) => joinPath(module, `.${specifier.slice(prefix.length)}`)),
    );
    if (specifier.startsWith(".")) folders.push(joinPath(folder, specifier));
    const files = folders.flatMap((each) => packageFiles(project, each, false));
    if (files.length > 0) return files;
    // Without a go.mod there is no telling the project's own import paths from others', but for the standard ones.
    return folders.length === 0 && (own || !prefixes[0]?.includes(".")) ? "external" : undefined;
  });
  const isTest = path.endsWith("_test.go");
  const data = isTest ? await filesBelow(project, childOf(folder, "testdata")) : [];
  return { targets, implicit: [...packageFiles(project, folder, isTest), ...data] };
};

function packageFiles(project: Project, folder: string, withTests: boolean): string[] {
  return project.once(`code:go:${withTests}:${folder}`, () =>
    project
      .listAll(folder)
      .files.filter((file) => PACKAGE_FILE.test(file) && (withTests || !file.endsWith("_test.go"))),
  );
}

/** `replace example.com/a => ../a`, as the module's name and its folder. */
function replacements(project: Project, module: string): [string, string][] {
  return project.once(`code:go-replace:${module}`, () => {
    const lines = textOf(project, childOf(module, "go.mod")).matchAll(
      /^[ \t]*(?:replace )?(\S+)(?: v\S+)? => (\.\S*)/gm,
    );
    return [...lines].map(([, name = "", target = ""]) => [name, joinPath(module, target)]);
  });
}
