import type { FileType } from "../../../schemas/spec.js";
import type { Project } from "../../disk/project.js";
import { MEGABYTE } from "../../disk/reader.js";
import { specPlaces } from "../../project/spec-places.js";
import { decodeText } from "../../text/encoding.js";
import { attempt } from "../../text/failure.js";
import { childOf, nameOf, parentOf } from "../../text/paths.js";
import type { SpecFormat } from "../tree-file.js";
import { aide } from "./aide.js";
import { kiro } from "./kiro.js";
import { plainMarkdown } from "./markdown.js";
import { openspec } from "./openspec.js";
import { specKit } from "./spec-kit.js";

export const SPEC_LIMIT = 2 * MEGABYTE;

export const formats: SpecFormat[] = [aide, openspec, specKit, kiro, plainMarkdown];

export interface Kind {
  type: FileType;
  format: SpecFormat;
}

/** The names that other tools give to the spec of a feature, whose folder holds nothing else. */
export const FEATURE_SPECS = ["spec.md", "requirements.md", "bugfix.md"];
/** What those tools keep beside it. */
const COMPANION =
  /\/(?:(?:tasks|design|plan|research|data-model|quickstart|proposal)\.md|(?:checklists|contracts)\/[^/]+)$/i;

/** What a path is in the tree, if anything. Only a file that `specs` names, away from its tool's folder, is read for it. */
export function classify(project: Project, path: string): Kind | undefined {
  if (!/\.(aide|md|mdx|markdown)$/i.test(path)) return undefined;
  const places = specPlaces(project);
  if (places.isExcluded(path)) return undefined;
  for (const format of formats) {
    const type = format.typeOf(path, project);
    if (type) return { type, format };
  }
  if (!places.isListed(path)) return undefined;

  const companion = COMPANION.exec(path)?.[0];
  const feature = companion && path.slice(0, -companion.length);
  const owners = feature && !places.globs.includes(path) ? FEATURE_SPECS.map((name) => childOf(feature, name)) : [];
  const format = owners
    .flatMap((owner) => (project.isFile(owner) && classify(project, owner)?.format) || [])
    .find((each) => each !== plainMarkdown);
  if (!format) return { type: "intent", format: formatOfText(project, path) };
  return nameOf(path) === "tasks.md" && parentOf(path) === feature ? { type: "plan", format } : undefined;
}

export function formatOfText(project: Project, path: string): SpecFormat {
  const recognise = (bytes: Buffer): string => {
    const text = decodeText(bytes, path).replace(/^ *(```|~~~)[\s\S]*?(?:^ *\1|$(?![\s\S]))/gm, "");
    return formats.find((format) => format.mark?.test(text))?.id ?? "";
  };
  const id = attempt(() => project.derive("format", path, recognise, SPEC_LIMIT));
  return formats.find((format) => format.id === id) ?? plainMarkdown;
}
