import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { classify, SPEC_LIMIT } from "./formats/index.js";
import { parseTreeFile, wordingsIn } from "./parse.js";
import type { TreeFile } from "./tree-file.js";

export { SPEC_LIMIT };

/** The paths of the tree's files in and below a folder. Nothing is read. */
export async function findTreeFiles(project: Project, under = "."): Promise<string[]> {
  return (await project.walk(under)).filter((path) => classify(project, path));
}

/** A file of the tree. One that cannot be read is still a file of the tree, with the cause as its fault. */
export function loadTreeFile(project: Project, path: string): TreeFile {
  const kind = classify(project, path);
  if (!kind)
    throw new Failure("validation_error", `${path} is not a spec or a work file.`, "aide_discover lists them.");
  const parse = (text: string): TreeFile => parseTreeFile(path, text, kind.type, kind.format);
  // The settings can change a path's format while its text stays the same.
  const cache = kind.format.id === "aide" ? "tree" : `tree-${kind.format.id}`;
  const file = attempt(() => project.derive(cache, path, (bytes) => parse(decodeText(bytes, path)), SPEC_LIMIT));
  if (!(file instanceof Failure)) return file;
  const empty = parse("");
  const fault = { line: Number(file.details?.line ?? 1), message: file.message, fix: file.hint };
  return { ...empty, unread: true, frontmatter: { ...empty.frontmatter, fault } };
}

export async function loadTreeFiles(project: Project, paths: readonly string[]): Promise<TreeFile[]> {
  const files: TreeFile[] = [];
  for (const path of paths) {
    files.push(loadTreeFile(project, path));
    await project.tick("Reading specs", files.length, paths.length);
  }
  return files;
}

/** By each outcome's id, the whole text of which its `wording` is the hash. */
export function wordingsOf(project: Project, { path, outcomes }: TreeFile): Map<string, string | undefined> {
  return project.once(`wordings ${path}`, () => {
    const format = classify(project, path)?.format;
    const wordings = format ? wordingsIn(path, project.readText(path, SPEC_LIMIT), format) : [];
    return new Map(outcomes.map(({ id }, at) => [id, wordings[at]]));
  });
}
