import matter from "gray-matter";
import { type BundleHeader, bundleHeader } from "../../schemas/install.js";
import { listPackageFiles, readPackageFile } from "../disk/installation.js";
import { Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { tidy } from "../text/merge.js";
import { parseYaml } from "../text/yaml.js";

interface BundleFile {
  /** Its path in its folder of the bundle, less `.md`: `index`, `aide/spec`, `aide-qa`, `brain`. */
  name: string;
  text: string;
}

/** A command, agent or skill. */
export interface Prompt extends BundleFile {
  header: BundleHeader;
  body: string;
}

export interface Bundle {
  /** Changes whenever the content does, so a release needs no version number for it. */
  hash: string;
  docs: BundleFile[];
  commands: Prompt[];
  agents: Prompt[];
  skills: Prompt[];
  brain: BundleFile[];
  stub: string;
  readme: string;
  workflow: string;
}

/** Reads `canonical/` as it is now. Its `templates/` belong to scaffold and `.claude-plugin/` to that host: neither is installed. */
export function readBundle(): Bundle {
  const paths = listPackageFiles("canonical").filter((path) => /^(?!templates\/|\.).*\.(md|yml)$/.test(path));
  const read = (path: string): string => tidy(readPackageFile(`canonical/${path}`));
  const texts = new Map(paths.map((path) => [path, read(path)]));
  const under = (folder: string, suffix = ".md"): BundleFile[] =>
    [...texts]
      .filter(([path]) => path.startsWith(`${folder}/`) && path.endsWith(suffix))
      .map(([path, text]) => ({ name: path.slice(folder.length + 1, -suffix.length), text }));
  return {
    hash: shortHash(JSON.stringify([...texts])),
    docs: under("docs"),
    commands: under("commands").map(toPrompt),
    agents: under("agents").map(toPrompt),
    skills: under("skills", "/SKILL.md").map(toPrompt),
    brain: under("brain"),
    stub: read("stub.md"),
    readme: read("readme.md"),
    workflow: read("workflow.yml"),
  };
}

function toPrompt(file: BundleFile): Prompt {
  // With options it keeps no cache. Whatever language the frontmatter names, it is read as YAML and never run.
  const yaml = (text: string): object => parseYaml(text, file.name).value as object;
  const { data, content } = matter(file.text, { engines: { yaml, javascript: yaml } });
  const header = bundleHeader.safeParse(data);
  if (!header.success) {
    const message = `The bundle's ${file.name} has no frontmatter with a description.`;
    throw new Failure("parse_error", message, "Correct it in canonical/, or install intentree again.");
  }
  return { ...file, header: header.data, body: content.replace(/^\n+/, "") };
}
