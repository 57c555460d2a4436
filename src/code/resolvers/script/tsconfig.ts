import type { Project } from "../../../disk/project.js";
import { childOf, joinPath, parentOf } from "../../../text/paths.js";
import { exists, strings, table } from "../resolver.js";
import { readJson } from "./files.js";
import { localPackages, splitSpecifier } from "./workspaces.js";

/** What the compiler's configuration says of imports in one folder. All paths are the project's. */
interface CompilerPaths {
  aliases: { pattern: string; targets: string[] }[];
  baseUrls: string[];
  /** The configuration files that were read. */
  files: string[];
}

const NONE: CompilerPaths = { aliases: [], baseUrls: [], files: [] };
const MAX_CONFIGS = 50;

/**
 * From the nearest tsconfig.json or jsconfig.json, its variants beside it, and all that they extend. Which of them a
 * given tool uses cannot be known, so their aliases are added up instead of overriding one another.
 */
export function compilerPaths(project: Project, folder: string): Promise<CompilerPaths> {
  return project.once(`code:tsconfig:${folder}`, async () => {
    const main = ["tsconfig.json", "jsconfig.json"].some((name) => project.isFile(childOf(folder, name)));
    if (!main) return folder === "." ? NONE : compilerPaths(project, parentOf(folder));
    const paths: CompilerPaths = { aliases: [], baseUrls: [], files: [] };
    const own = project.listAll(folder).files.filter((file) => /(?:^|\/)[tj]sconfig(?:\.[^/]+)?\.json$/.test(file));
    for (const file of own) addConfig(project, await extendedBy(project, file), paths);
    return { ...paths, baseUrls: [...new Set(paths.baseUrls)], files: [...new Set(paths.files)] };
  });
}

function addConfig(project: Project, chain: string[], paths: CompilerPaths): void {
  const optionsOf = (file: string): Record<string, unknown> => table(readJson(project, file).compilerOptions);
  const locate = (base: string, path: string): string =>
    path.includes("{configDir}")
      ? joinPath(parentOf(chain[0] ?? "."), path.replace(/^\$\{configDir\}/, "."))
      : joinPath(base, path);
  const baseUrls = chain.flatMap((file) => strings(optionsOf(file).baseUrl).map((url) => locate(parentOf(file), url)));
  for (const file of chain) {
    for (const [pattern, targets] of Object.entries(table(optionsOf(file).paths))) {
      const base = baseUrls[0] ?? parentOf(file);
      paths.aliases.push({ pattern, targets: strings(targets).map((target) => locate(base, target)) });
    }
  }
  paths.baseUrls.push(...baseUrls.slice(0, 1));
  paths.files.push(...chain.filter((file) => project.isFile(file)));
}

/** A configuration, then those it extends, the one that overrides first. */
async function extendedBy(project: Project, file: string): Promise<string[]> {
  const chain = new Set([file]);
  for (const config of chain) {
    if (chain.size > MAX_CONFIGS) break;
    for (const specifier of strings(readJson(project, config).extends).reverse()) {
      const { name, subpath } = splitSpecifier(specifier);
      const bases = specifier.startsWith(".")
        ? [joinPath(parentOf(config), specifier)]
        : (await localPackages(project, parentOf(config), name)).map((folder) => joinPath(folder, subpath));
      const candidates = bases.flatMap((base) => [base, `${base}.json`, childOf(base, "tsconfig.json")]);
      const parent = candidates.find((candidate) => exists(project, candidate));
      if (parent) chain.add(parent);
    }
  }
  return [...chain];
}
