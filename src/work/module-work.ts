import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { type Heading, type Markdown, scanMarkdown, sectionNamed } from "../text/markdown.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { splitFrontmatter } from "../tree/frontmatter.js";
import { ancestorsOf, moduleOf, specOf, workFileOf } from "../tree/modules.js";
import type { TreeFile } from "../tree/tree-file.js";

/** A module with its work files. */
export interface Work {
  module: string;
  /** Whose outcomes the plan serves: the module's own spec, or else the nearest above it. */
  spec?: TreeFile;
  plan?: TreeFile;
  todo?: TreeFile;
  brief?: TreeFile;
}

export function workAt(project: Project, path: string): Work {
  const module = moduleOf(project, project.existingPath(path));
  return {
    module,
    spec: specOf(project, module) ?? ancestorsOf(project, module).at(-1),
    plan: workFileOf(project, module, "plan"),
    todo: workFileOf(project, module, "todo"),
    brief: workFileOf(project, module, "brief"),
  };
}

export function missingFile(module: string, what: string): Failure {
  return new Failure("not_found", `${module} has no ${what}.`, "Check the path; aide_scaffold starts a work file.");
}

/** Throws for a file that belongs to OpenSpec, Spec Kit or Kiro. */
export function requireOurs(file: TreeFile): void {
  if (file.format === "aide") return;
  const message = `${file.path} belongs to ${file.format}, and intentree never rewrites or moves another tool's files.`;
  const hint = `Make this change with ${file.format} or by hand. The operations next, audit, summary, note and request work here.`;
  throw new Failure("validation_error", message, hint);
}

/** Throws for a file that cannot be read as text at all, which would otherwise pass for one with nothing open. */
export function requireReadable(project: Project, ...files: (TreeFile | undefined)[]): void {
  for (const file of files) if (file?.frontmatter.fault) project.readText(file.path, SPEC_LIMIT);
}

export function faultWarnings({ spec, plan, todo }: Work): string[] {
  return [spec, plan, todo].flatMap((file) => {
    const fault = file?.frontmatter.fault;
    return file && fault ? [`${file.path}:${fault.line}: ${fault.message}`] : [];
  });
}

/** A work file's body, for its boxes and sections. */
export function bodyOf(text: string): Markdown {
  const { body, bodyLine } = splitFrontmatter(text);
  return scanMarkdown(body, bodyLine);
}

/** The body of a file, read once in a call. */
export function readBody(project: Project, path: string): Markdown {
  return project.once(`work:body:${path}`, () => bodyOf(project.readText(path, SPEC_LIMIT)));
}

/** Some lines as written, code included and comments left out. */
export function textOf({ uncommented, firstLine }: Markdown, line: number, endLine: number): string {
  const lines = uncommented.split("\n").slice(line - firstLine, endLine - firstLine + 1);
  return lines
    .map((each) => each.trimEnd())
    .join("\n")
    .replace(/^\n+/, "")
    .trimEnd();
}

/** A section that says something, without its heading. */
export function sectionOf(markdown: Markdown, title: RegExp): { heading: Heading; content: string } | undefined {
  const heading = sectionNamed(markdown, title);
  const content = heading && textOf(markdown, heading.line + 1, heading.endLine);
  return heading && content ? { heading, content } : undefined;
}
