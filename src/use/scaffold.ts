// Starts a package's AE Use files from the templates of the bundle.
import { publicApi } from "../code/public-api.js";
import { readPackageFile } from "../disk/installation.js";
import type { Project } from "../disk/project.js";
import { ACTIONS, actionsIn, useFile } from "../hub/use-files.js";
import { Failure } from "../text/failure.js";
import { code } from "../text/markdown-text.js";
import { childOf, nameOf, parentOf } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { OWN_FOLDERS } from "./libraries.js";
import { type Package, packageIn } from "./packages.js";
import { goModule } from "./symbols/go.js";

const MAX_EXPORTS = 60;

/** `%` is the package's name. A language that has no such command leaves a TODO. */
const COMMANDS: Record<string, [install: string, update: string, uninstall: string]> = {
  javascript: ["npm install %", "npm install %@latest", "npm uninstall %"],
  python: ["pip install %", "pip install --upgrade %", "pip uninstall %"],
  dart: ["dart pub add %", "dart pub upgrade --major-versions %", "dart pub remove %"],
  rust: ["cargo add %", "cargo update %", "cargo remove %"],
  go: ["go get %", "go get %@latest", "go get %@none"],
};

export interface Scaffolded {
  library_id: string;
  created: string[];
  skipped: string[];
  instructions: string;
}

export async function scaffoldUse(project: Project, given: string): Promise<Scaffolded> {
  const path = project.isFile(given) ? parentOf(given) : given;
  const owner = packageIn(project, path);
  if (!owner) {
    const hint = "Pass as path the folder that holds the package's manifest, such as package.json or pyproject.toml.";
    throw new Failure("validation_error", `${given} is not a package: it has no manifest.`, hint);
  }
  const folders = OWN_FOLDERS.map((name) => childOf(path, name));
  const folder = folders.find((each) => actionsIn(project, each).length > 0) ?? childOf(path, "ae_use");
  const fields = await fieldsOf(project, owner);
  const fill = (name: string): string =>
    readPackageFile(`canonical/templates/use/${name}.md`).replace(/\{\{(\w+)\}\}/g, (_all, key) => fields[key] ?? "");

  const result: Scaffolded = { library_id: owner.id, created: [], skipped: [], instructions: fill("instructions") };
  for (const action of ACTIONS) {
    const file = useFile(folder, action);
    ((await project.create(file, fill(action))) ? result.created : result.skipped).push(file);
  }
  return result;
}

async function fieldsOf(project: Project, { language, name, folder }: Package): Promise<Record<string, string>> {
  const installed = (language === "go" && goModule(project, folder)) || name;
  // An agent will run these lines, so a name that a shell would read as more than a name gets none.
  const commands = /^[\w@][\w@./~-]*$/.test(installed) ? COMMANDS[language] : undefined;
  const command = (at: number, verb: string): string =>
    commands ? `\`\`\`sh\n${commands[at]?.replace("%", installed)}\n\`\`\`` : `- TODO: Say how to ${verb} it.`;

  const symbols = (await publicApi(project, folder)).filter((symbol) => !symbol.name.startsWith("_"));
  const exports = symbols.slice(0, MAX_EXPORTS).map((symbol) => {
    const from = symbol.entry ? `, from ${code(`${name}${symbol.entry.slice(1)}`)}` : "";
    return `- ${code(excerpt(symbol.name, 100))} (${symbol.kind}${from})`;
  });
  const rest = symbols.length - exports.length;
  if (rest > 0) exports.push(`- TODO: ${rest} more are exported. Keep only those that most callers need.`);
  return {
    name: code(excerpt(name || nameOf(folder), 200)),
    install: command(0, "install"),
    update: command(1, "update"),
    uninstall: command(2, "remove"),
    exports: exports.join("\n") || "- TODO: List the commands or names that callers use.",
  };
}
