// Makes the hub, and gives each package of the project an artifact.

import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { compareText, foldersDownTo, joinPath, nameOf } from "../../text/paths.js";
import { excerpt } from "../../text/phrases.js";
import { yamlText } from "../hub-edit.js";
import { artifactFolder, artifactFolders, changeHub, HUB, HUB_CONFIG, NEW_HUB_CONFIG, someOf } from "../layout.js";
import { codeSymbols, withSymbols } from "./api-index.js";
import { readArtifact, readArtifactMeta } from "./pack.js";
import { findPackages, languageOfPackage, namesFor, type Package } from "./packages.js";
import { refreshArtifact, type Survey } from "./refresh.js";
import { BLANK_MATRIX } from "./rows.js";
import { currentFiles, recordedFiles, sourceFolder } from "./source.js";

interface Scanned {
  name: string;
  path: string;
  language: string;
  files: number;
  symbols: number;
  status: "created" | "updated" | "unchanged";
}

export interface ScanResult {
  hub_path: string;
  ingested: string[];
  skipped_count: number;
  skipped: string[];
  artifacts: Scanned[];
  warnings?: string[];
}

export async function scan(project: Project, under: string, strict: boolean): Promise<ScanResult> {
  const packages = await findPackages(project, under);
  await project.create(HUB_CONFIG, NEW_HUB_CONFIG);

  const artifacts: Scanned[] = [];
  const warnings = packages.flatMap(({ facts }) => facts.fault ?? []);
  for (const [found, folder] of assignFolders(project, packages)) {
    await project.tick("Scanning packages", artifacts.length, packages.length);
    try {
      artifacts.push(await ingest(project, found, folder));
    } catch (error) {
      if (!(error instanceof Failure) || !["parse_error", "not_text", "too_large"].includes(error.code)) throw error;
      warnings.push(`${nameOf(folder)} was left as it is. ${error.message}`);
    }
  }
  artifacts.sort((a, b) => compareText(a.name, b.name));

  const skipped = unhandledFolders(project, under, packages);
  const ingested = artifacts.map((artifact) => artifact.name);
  if (strict && skipped.length > 0) {
    const hint = "The other packages were scanned. Give these folders a manifest, or scan without strict.";
    throw new Failure("unhandled_subdirs", `No package was found in ${someOf(skipped)}.`, hint, { skipped, ingested });
  }
  const result = { hub_path: HUB, ingested, skipped_count: skipped.length, skipped, artifacts };
  return warnings.length > 0 ? { ...result, warnings } : result;
}

/** A package keeps the artifact that points at it. One that moved finds its old artifact by name. */
function assignFolders(project: Project, packages: Package[]): Map<Package, string> {
  const bySource = new Map<string, string>();
  const homeless = new Map<string, { folder: string; extractor?: unknown }>();
  for (const [name, folder] of artifactFolders(project)) {
    const meta = attempt(() => readArtifactMeta(project, folder));
    const source = meta instanceof Failure ? undefined : sourceFolder(project, meta);
    if (source !== undefined && holdsFiles(project, source)) {
      if (!bySource.has(source)) bySource.set(source, folder);
    } else if (folder === artifactFolder("local", name)) {
      homeless.set(name, { folder, extractor: meta instanceof Failure ? undefined : meta.extractor });
    }
  }

  // Two names that differ only in case are one folder on macOS and Windows.
  const taken = new Set([...artifactFolders(project).keys()].map((name) => name.toLowerCase()));
  const choose = (found: Package): string => {
    const names = namesFor(project, found);
    for (;;) {
      const name = names.next().value;
      const old = homeless.get(name);
      const fits = old && (old.extractor ?? found.ecosystem.extractor) === found.ecosystem.extractor;
      if (!fits && taken.has(name.toLowerCase())) continue;
      homeless.delete(name);
      taken.add(name.toLowerCase());
      return artifactFolder("local", name);
    }
  };
  return new Map(packages.map((found) => [found, bySource.get(found.folder) ?? choose(found)]));
}

/** A move often leaves the old folder behind, with only ignored files in it. */
function holdsFiles(project: Project, folder: string): boolean {
  return project.list(folder).files.length > 0;
}

async function ingest(project: Project, found: Package, folder: string): Promise<Scanned> {
  const symbols = await codeSymbols(project, found.folder);
  return changeHub(project, async () => {
    const artifact = project.isFile(`${folder}/meta.yaml`) ? readArtifact(project, folder) : undefined;
    const recorded = artifact ? recordedFiles(artifact.meta) : [];
    const files = await currentFiles(project, found.folder, found.ecosystem, recorded);
    const survey = { folder: found.folder, symbols, files };
    let status: Scanned["status"] = "created";
    if (artifact) status = (await refreshArtifact(project, artifact, survey)).changed ? "updated" : "unchanged";
    else await createArtifact(project, folder, found, survey);
    const counts = { files: survey.files.length, symbols: symbols.length };
    return { name: nameOf(folder), path: found.folder, language: languageOfPackage(found), ...counts, status };
  });
}

async function createArtifact(project: Project, folder: string, found: Package, survey: Survey): Promise<void> {
  const { name = nameOf(folder), description = "", license, authors } = found.facts;
  const opening = `# ${excerpt(name, 200)}\n\n${excerpt(description, 1000).replace(/^#/, "\\#")}`;
  await project.update(`${folder}/index.md`, (index = opening) => withSymbols(index, survey.symbols));
  await project.create(`${folder}/matrix.yaml`, yamlText(BLANK_MATRIX));
  const meta = {
    schema: "ae.artifact.meta.v1",
    kind: "local",
    title: name,
    source: { type: "path", path: found.folder, files: survey.files },
    scanned_at: new Date().toISOString(),
    license,
    authors,
    references_canonical: [],
    extractor: found.ecosystem.extractor,
    distill: { engine: "heuristic" },
  };
  await project.create(`${folder}/meta.yaml`, yamlText(meta));
}

/** The folders directly below `under` that hold neither a package nor any code of one. */
function unhandledFolders(project: Project, under: string, packages: Package[]): string[] {
  const handled = new Set(
    packages.flatMap(({ folder, sources }) =>
      (folder === under ? sources.map((path) => joinPath(folder, path)) : [folder]).flatMap(foldersDownTo),
    ),
  );
  return project.list(under).folders.filter((folder) => !nameOf(folder).startsWith(".") && !handled.has(folder));
}
