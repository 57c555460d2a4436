import { type BundleHeader, bundleHeader } from "../../schemas/install.js";
import { Failure } from "../project/errors.js";
import { shortHash } from "../project/hash.js";
import { listPackageFiles, readPackageFile } from "../project/installation.js";
import { tidy } from "../project/merge.js";
import { parseYaml } from "../project/yaml.js";

export interface BundleFile {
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
  const [frontmatter = "", yaml = ""] = /^---\n(.*?)\n---\n+/s.exec(file.text) ?? [];
  const header = bundleHeader.safeParse(parseYaml(yaml, file.name).value);
  if (!header.success) {
    const message = `The bundle's ${file.name} has no frontmatter with a description.`;
    throw new Failure("parse_error", message, "Correct it in canonical/, or install intentree again.");
  }
  return { ...file, header: header.data, body: file.text.slice(frontmatter.length) };
}
