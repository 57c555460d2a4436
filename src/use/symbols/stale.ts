// Holds the code that a file shows against what its library exports.
import type { Project } from "../../disk/project.js";
import type { Markdown } from "../../text/markdown.js";
import { ownFiles, type UseFolder } from "../libraries.js";
import { dependencies, installedAtRoot, ownPackages, type Package } from "../packages.js";
import type { ApiReader } from "./api.js";
import { dart } from "./dart.js";
import { go } from "./go.js";
import { python } from "./python.js";
import { rust } from "./rust.js";
import { samplesIn } from "./samples.js";
import { script } from "./script.js";

const READERS: Record<string, ApiReader> = { python, javascript: script, dart, go, rust };

/** More than 800 lines would fill. On far more, an unclosed comment or string takes quadratic time. */
const MAX_LENGTH = 100_000;

interface StaleSymbol {
  name: string;
  line: number;
}

/** Each name once, on its first line. Nothing if the library's exports cannot be known. */
export async function staleSymbols(
  project: Project,
  folder: UseFolder,
  markdown: Markdown,
): Promise<StaleSymbol[] | undefined> {
  if (markdown.uncommented.length > MAX_LENGTH) return undefined;
  const owner = folder.owner ?? (await packageNamed(project, folder.id));
  const reader = owner && READERS[owner.language];
  const api = reader && (await project.once(`use api ${owner.id} ${owner.folder}`, () => reader.open(project, owner)));
  if (!api) return undefined;
  const stale = new Map<string, StaleSymbol>();
  for (const mention of api.mentionsIn(samplesIn(markdown, reader)).sort((a, b) => a.line - b.line)) {
    await project.tick("Checking symbols");
    const name = await api.missing(mention);
    if (name !== undefined && !stale.has(name)) stale.set(name, { name, line: mention.line });
  }
  return [...stale.values()];
}

async function packageNamed(project: Project, given: string): Promise<Package | undefined> {
  const id = given.replace(/^(?:typescript|node|js|ts)_/, "javascript_");
  const files = await ownFiles(project);
  const known = project.once("use packages", () => [...ownPackages(project, files), ...dependencies(project, files)]);
  return known.find((each) => each.id === id) ?? installedAtRoot(project, id);
}
