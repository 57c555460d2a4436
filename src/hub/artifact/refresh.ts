// Brings one artifact's record of its code up to date. Links, cells and comments are not touched.
import type { YAMLMap } from "yaml";
import type { Project } from "../../disk/project.js";
import { editHubFile, listIn, mergeList, setIn } from "../hub-edit.js";
import { type ApiSymbol, listedSymbols, withSymbols } from "./api-index.js";
import type { Artifact } from "./pack.js";
import { fileChanges, recordedFiles, type SourceFile } from "./source.js";

/** A package's code as it is now. */
export interface Survey {
  folder: string;
  files: SourceFile[];
  symbols: ApiSymbol[];
}

export interface Refreshed {
  changed: boolean;
  symbols_added: string[];
  symbols_removed: string[];
}

/** The hashes are written last, so that after a kill the drift still shows. Call it with the hub locked. */
export async function refreshArtifact(project: Project, artifact: Artifact, survey: Survey): Promise<Refreshed> {
  let listed: ApiSymbol[] = [];
  const indexChanged = await project.update(`${artifact.folder}/index.md`, (index = "") => {
    listed = listedSymbols(index);
    return withSymbols(index, survey.symbols);
  });

  const { source } = artifact.meta;
  const changes = fileChanges(recordedFiles(artifact.meta), survey.files, "bytes");
  const metaChanged = changes.length > 0 || source?.path !== survey.folder || !source.files;
  if (metaChanged) {
    await editHubFile(project, `${artifact.folder}/meta.yaml`, (document) => {
      setIn(document, ["source", "type"], "path");
      setIn(document, ["source", "path"], survey.folder);
      const files = listIn(document, "files", document.get("source", true) as unknown as YAMLMap);
      mergeList(document, files, "path", survey.files);
      setIn(document, ["scanned_at"], new Date().toISOString());
    });
  }
  return {
    changed: indexChanged || metaChanged,
    symbols_added: namesOnlyIn(survey.symbols, listed),
    symbols_removed: namesOnlyIn(listed, survey.symbols),
  };
}

function namesOnlyIn(symbols: ApiSymbol[], others: ApiSymbol[]): string[] {
  const known = new Set(others.map((symbol) => symbol.name));
  return [...new Set(symbols.map((symbol) => symbol.name))].filter((name) => !known.has(name));
}
