// Finds a project's packages by their manifests.
import { isTestSupport } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { foldersDownTo, nameOf, parentOf, relativeTo, withSlashes } from "../../text/paths.js";
import { isFolderName } from "../names.js";
import { type Ecosystem, manifestsIn } from "./ecosystems.js";
import { type PackageFacts, packageFacts } from "./manifest.js";
import { listSources } from "./source.js";

export interface Package {
  folder: string;
  ecosystem: Ecosystem;
  sources: string[];
  facts: PackageFacts;
}

const TOOLING = /^(scripts|tools)\/|^\.|\.config\.\w+$/;

/** Every package at or below a folder, outermost first. Vendored code, fixtures and bare workspace roots are not. */
export async function findPackages(project: Project, under: string): Promise<Package[]> {
  const enter = (folder: string): boolean =>
    !/^\.|^(vendor|venv)$/.test(nameOf(folder)) && !isTestSupport(`${relativeTo(under, folder)}/`);
  const folders = [...new Set((await project.walk(under, enter)).map(parentOf))].filter(
    (folder) => manifestsIn(project, folder).length > 0,
  );
  const holders = new Set(folders.flatMap((folder) => foldersDownTo(folder).slice(0, -1)));

  const packages: Package[] = [];
  for (const folder of folders) {
    const kinds = [];
    for (const manifest of manifestsIn(project, folder)) {
      kinds.push({ ...manifest, sources: await listSources(project, folder, manifest.ecosystem) });
    }
    const withCode = kinds.find(({ sources }) => sources.some((path) => !TOOLING.test(path)));
    const kind = withCode ?? (holders.has(folder) ? undefined : kinds[0]);
    if (!kind) continue;
    packages.push({
      folder,
      ecosystem: kind.ecosystem,
      sources: kind.sources,
      facts: packageFacts(project, kind.path),
    });
  }
  return packages;
}

/** The names that a package could have in the hub, the plainest first. There is always another. */
export function* namesFor(project: Project, found: Package): Generator<string, never> {
  const folder = folderName(found.folder === "." ? nameOf(withSlashes(project.root)) : nameOf(found.folder));
  const plain = folderName(nameOf(found.facts.name ?? "")) ?? folder ?? "package";
  yield plain;
  yield `${plain}-${languageOfPackage(found)}`;
  yield folderName(found.folder) ?? plain;
  for (let number = 2; ; number++) yield `${plain}-${number}`;
}

export function languageOfPackage({ ecosystem, sources }: Pick<Package, "ecosystem" | "sources">): string {
  const has = (suffix: RegExp): boolean => sources.some((path) => suffix.test(path));
  if (has(/\.swift$/)) return "swift";
  if (has(/\.kts?$/)) return "kotlin";
  if (has(/\.java$/)) return "java";
  return has(/\.[cm]?jsx?$/) && !has(/\.[cm]?tsx?$/) ? "javascript" : ecosystem.language;
}

function folderName(text: string): string | undefined {
  const safe = text.replace(/[/\\:*?"<>|\p{Cc}]+/gu, "-").slice(0, 100);
  const name = safe.replace(/^[-.~\s]+|[-.\s]+$/g, "");
  return isFolderName(`${name}-javascript`) && isFolderName(name) ? name : undefined;
}
