import { table, textOf } from "../../../../code/resolvers/resolver.js";
import { isInstalledPath } from "../../../../code/resolvers/script/workspaces.js";
import type { Project } from "../../../../disk/project.js";
import { MEGABYTE } from "../../../../disk/reader.js";
import { attempt } from "../../../../text/failure.js";
import { foldersDownTo, joinPath, nameOf, parentOf, withSlashes } from "../../../../text/paths.js";
import { realPath } from "../file-sets.js";

const MAP_LIMIT = 100 * MEGABYTE;
const MARK = "# sourceMappingURL=";

export interface MappedSource {
  path: string;
  /** Its text when the build was made, where the map holds that. */
  content?: string;
}

/** The project's files that a built file's source map names. Nothing, if it has no map that can be read. */
export function mappedSources(project: Project, built: string): MappedSource[] | undefined {
  if (!/\.[cm]?js$/.test(built)) return undefined;
  return project.once(`inputs:mapped:${built}`, () => readSources(project, built));
}

function readSources(project: Project, built: string): MappedSource[] | undefined {
  const found = mapOf(project, built);
  if (!found || !Array.isArray(found.map.sources)) return undefined;
  const { sourcesContent, sourceRoot } = found.map;
  const names = found.map.sources.map(String);
  return names.flatMap((name, at) => {
    const candidates = placesOf(
      project,
      withSlashes(name),
      found.folder,
      typeof sourceRoot === "string" ? sourceRoot : "",
    );
    // A compiler leaves the output of a removed file behind.
    const isLeftBehind = names.length === 1 && hasSameStem(name, built);
    const path = candidates.find((each) => project.isFile(each)) ?? (isLeftBehind ? candidates[0] : undefined);
    if (path === undefined || path === built || path.startsWith("..") || isInstalledPath(path)) return [];
    const content: unknown = Array.isArray(sourcesContent) ? sourcesContent[at] : undefined;
    return [{ path, content: typeof content === "string" ? content : undefined }];
  });
}

export function hasSameStem(source: string, built: string): boolean {
  const [a, b] = [source, built].map((path) => nameOf(withSlashes(path)).replace(/\.\w+$/, ""));
  return a === b;
}

function placesOf(project: Project, name: string, folder: string, sourceRoot: string): string[] {
  // webpack names a source from the top of its package, as in webpack://shop/./src/cart.js.
  const fromTop = /^webpack:\/\/[^/]*\/(.*)/.exec(name)?.[1];
  if (fromTop)
    return foldersDownTo(folder)
      .toReversed()
      .map((top) => joinPath(top, fromTop));
  const full = /^(\/|file:|[a-z]:\/)/i.test(name) || !sourceRoot ? name : `${sourceRoot}/${name}`;
  return /^(\/|file:|[a-z]:\/)/i.test(full) ? [realPath(project, full) ?? ".."] : [joinPath(folder, full)];
}

function mapOf(project: Project, built: string): { map: Record<string, unknown>; folder: string } | undefined {
  const code = textOf(project, built).trimEnd();
  const lastLine = code.slice(code.lastIndexOf("\n") + 1);
  const url = lastLine.includes(MARK) ? lastLine.slice(lastLine.lastIndexOf(MARK) + MARK.length) : undefined;
  const inline = url?.startsWith("data:") ? Buffer.from(url.slice(url.indexOf(",") + 1), "base64") : undefined;
  const path = url && !inline ? joinPath(parentOf(built), url) : `${built}.map`;
  const bytes = inline ?? (project.isFile(path) && attempt(() => project.readBytes(path, MAP_LIMIT)));
  if (!(bytes instanceof Buffer)) return undefined;
  try {
    return { map: table(JSON.parse(bytes.toString())), folder: parentOf(path) };
  } catch {
    return undefined;
  }
}
