import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { scanMarkdown } from "../text/markdown.js";
import { isWithin } from "../text/paths.js";
import { brainOf, findNote, noteNamedBy } from "./brain.js";
import { SPEC_LIMIT } from "./files.js";
import { classify } from "./formats/index.js";
import { parseFrontmatter, splitFrontmatter } from "./frontmatter.js";
import { type ResolvedLink, resolveLink } from "./link-targets.js";
import { findLinks } from "./links.js";
import { moduleFiles, moduleOf, specNamedBy } from "./modules.js";
import { findSection, type OutlineEntry, outlineOf, sectionsOf } from "./sections.js";

const SMALL_BODY = 4000;

/** A spec, a work file, a brain note or other Markdown, with its text. */
interface Readable {
  path: string;
  type: string;
  text: string;
  store: Project;
  file: string;
}

export interface Overview {
  frontmatter: Record<string, unknown>;
  outline: OutlineEntry[];
  siblings: string[];
  links: ResolvedLink[];
  body?: string;
  warnings: string[];
}

export async function openReadable(project: Project, input: string): Promise<Readable> {
  const note = (await noteNamedBy(project, input)) ?? (await bareNote(project, input));
  if (note) return { ...note, type: "brain", text: note.store.readText(note.file, SPEC_LIMIT) };

  const given = project.existingPath(input);
  const path = project.isFolder(given) ? specNamedBy(project, given).path : given;
  const brain = brainOf(project);
  const markdown = brain.store === project && isWithin(path, brain.folder) ? "brain" : "markdown";
  const type = classify(project, path)?.type ?? (/\.(md|mdx|markdown)$/i.test(path) ? markdown : undefined);
  if (!type) {
    const hint = 'Pass section "inherited" for the outcomes that bind it, or use aide_inspect for its symbols.';
    throw new Failure("validation_error", `${path} is not a spec or a Markdown file.`, hint);
  }
  return { path, type, text: project.readText(path, SPEC_LIMIT), store: project, file: path };
}

/** A plan's `Read:` line names notes with no prefix. */
async function bareNote(project: Project, input: string): ReturnType<typeof findNote> {
  return project.stat(project.path(input)) || !input.includes("/") ? undefined : findNote(project, input);
}

export async function overviewOf(project: Project, { path, text, store, file }: Readable): Promise<Overview> {
  const split = splitFrontmatter(text);
  const { fields, fault, unsafe } = parseFrontmatter(split);
  const markdown = scanMarkdown(split.body, split.bodyLine);
  const links: ResolvedLink[] = [];
  for (const link of findLinks(markdown)) links.push(await resolveLink(project, store, file, link));
  return {
    frontmatter: fields,
    outline: outlineOf(sectionsOf(text, markdown)),
    siblings: classify(project, path)
      ? moduleFiles(project, moduleOf(project, path)).filter((other) => other !== path)
      : [],
    links,
    body: Buffer.byteLength(split.body) < SMALL_BODY ? split.body : undefined,
    warnings: [
      ...(fault ? [`parse-error on line ${fault.line}: ${fault.message}`] : []),
      ...(unsafe.length > 0
        ? [`unsafe-yaml on line ${unsafe.join(", ")}: read as typed, but quote it for other tools.`]
        : []),
    ],
  };
}

export function contentOf({ path, text }: Readable, section: string): { section: string; content: string } {
  if (section.toLowerCase() === "all") return { section: "all", content: text };
  const split = splitFrontmatter(text);
  if (section.toLowerCase() === "frontmatter") {
    return { section: "frontmatter", content: text.slice(0, text.length - split.body.length) };
  }
  const found = findSection(sectionsOf(text, scanMarkdown(split.body, split.bodyLine)), section, path);
  return { section: found.name, content: found.content };
}
