// What a JavaScript or TypeScript package exports. Unlike the project's own imports, these are followed in node_modules.
import { WHOLE_MODULE } from "../../code/language.js";
import { languageOf } from "../../code/languages.js";
import { textOf } from "../../code/resolvers/resolver.js";
import { entryPaths, mappedTargets, sourcesOf, subpathsOf } from "../../code/resolvers/script/entries.js";
import { moduleFiles } from "../../code/resolvers/script/files.js";
import { manifestIn, splitSpecifier } from "../../code/resolvers/script/workspaces.js";
import { outlineIfReadable } from "../../code/symbols.js";
import type { Project } from "../../disk/project.js";
import { joinPath, nameOf, parentOf } from "../../text/paths.js";
import type { ApiReader } from "./api.js";
import { listedNames, type Mention, reachedThrough, type Sample, without } from "./samples.js";

type Names = Set<string> | "dynamic";

const IMPORT =
  /\b(?:import|export)\s+(?:type\s+)?((?:[\w$]+\s*(?:,\s*)?)?(?:\{[^{}]{0,5000}\}\s*|\*\s*(?:as\s+[\w$]+\s+)?)?)from\s*["']([^"'\n]+)["']|\b(?:const|let|var|import)\s+([\w$]+|\{[^{}]{0,5000}\})\s*=\s*(?:require|await\s+import)\(\s*["']([^"'\n]+)["']\s*\)(?![.(])|\b(?:import\s*\(|import|require\()\s*["']([^"'\n]+)["'](?:\)\.(?!then\b)([\w$]+))?/dg;
/** Any use of CommonJS's `exports` but the forms whose names the outline lists. */
const COMPUTED =
  /(?<![\w$.])(?:module\.)?exports\b(?!\.[\w$]|\s*=\s*\{[\w$\s,:]*\}|,\s*["']__esModule)|^\s*declare\s+module\b/m;
const TYPED = /\.[cm]?tsx?$/;

export const script: ApiReader = {
  fences: /^(?:[cm]?[jt]sx?|javascript|typescript|node|vue|svelte)$/,
  inert: /`(?:\\.|[^`\\])*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[\s\S]*?\*\//g,
  async open(project, { name, folder }) {
    const main = await namesAt(project, folder, ".");
    const listed = Object.keys(subpathsOf(manifestIn(project, folder)));
    if (main === "dynamic" || (!main && (listed.length === 0 || listed.includes(".")))) return undefined;
    return {
      mentionsIn: (samples) => mentionsIn(samples, name),
      async missing({ module, members: [first, second] }) {
        const { subpath } = splitSpecifier(module);
        const names = await namesAt(project, folder, subpath);
        if (!names) return isOffered(project, folder, subpath) ? undefined : module;
        // With no default export, a default import is the whole module to most tools.
        const member = first === "default" && names !== "dynamic" && !names.has(first) ? second : first;
        return names === "dynamic" || !member || names.has(member) ? undefined : `${module}.${member}`;
      },
    };
  },
};

function mentionsIn(samples: Sample[], name: string): Mention[] {
  const mentions: Mention[] = [];
  const modules = new Map([[nameOf(name), { module: name, members: ["default"] }]]);
  for (const sample of samples) {
    // An import needs its strings, but one in a comment or a string is none.
    const text = sample.text.replace(script.inert, (found) => (found[0] === "/" ? " ".repeat(found.length) : found));
    for (const statement of [...text.matchAll(IMPORT)].filter(({ index }) => sample.code[index] !== " ")) {
      const { 1: clause, 2: from, 3: target, 4: required, 5: bare, 6: member, index, indices } = statement;
      const module = (from ?? required ?? bare ?? "").replace(/^npm:|\?.*$/g, "");
      const isOurs = splitSpecifier(module).name === name;
      const taken = clause ?? target ?? "";
      const [braces = "", outside] = [/\{.*\}/s.exec(taken)?.[0], taken.replace(/\{.*\}/s, "")];
      const start = (indices?.[clause === undefined ? 3 : 1]?.[0] ?? index) + taken.indexOf(braces);
      for (const { 1: star, 2: alias = "" } of outside.matchAll(/(\*\s*as\s+)?([\w$]+)/g)) {
        // What `require` gives is often the default export itself.
        if (isOurs) modules.set(alias, { module, members: star ? [] : ["default"] });
        else modules.delete(alias);
        sample.imported.add(alias);
      }
      if (isOurs) mentions.push({ line: sample.lineAt(index), module, members: member ? [member] : [] });
      for (const { name: each, alias, offset } of listedNames(braces)) {
        modules.delete(alias);
        if (isOurs && !each.includes("."))
          mentions.push({ line: sample.lineAt(start + offset), module, members: [each] });
      }
      without(sample, statement);
    }
  }
  const rebinds = (alias: string): string =>
    String.raw`(?<![\w$.])${alias}\s*(?:=(?!=)|\??:|[,}][\w$\s,}]{0,200}=(?!=)|(?:,[^()\n]{0,200})?\)\s*(?:=>|\{))|\b(?:const|let|var|function|class)\s+${alias}(?![\w$])`;
  return [...mentions, ...reachedThrough(samples, modules, rebinds)];
}

/** Whether a subpath that has no code here may still be imported: it is a style sheet, or is not built yet. */
function isOffered(project: Project, folder: string, subpath: string): boolean {
  const subpaths = subpathsOf(manifestIn(project, folder));
  if (Object.keys(subpaths).length > 0) return mappedTargets(subpaths, subpath).length > 0;
  const path = joinPath(folder, subpath);
  return !!project.stat(path) || project.isIgnored(path) || moduleFiles(project, path).length > 0;
}

/** Nothing if the subpath has no code. Sources speak before a build, which may be old, and types before plain code. */
async function namesAt(project: Project, folder: string, subpath: string): Promise<Names | undefined> {
  const paths = entryPaths(project, folder, subpath);
  const code = (files: string[]): string[] => [...new Set(files)].filter((file) => languageOf(file));
  const built = code(paths.flatMap((path) => moduleFiles(project, path)));
  const sources = code(paths.flatMap((path) => sourcesOf(project, folder, path)));
  const isBuild = !folder.includes("node_modules") && built.every((file) => project.isIgnored(file));
  const files = isBuild && sources.length > 0 ? sources : built;
  const typed = files.filter((file) => TYPED.test(file));
  const names = new Set<string>();
  let known = 0;
  for (const file of files) {
    const found = await namesOf(project, file);
    if (found === "dynamic" && typed.includes(file)) return found;
    if (found === "dynamic") continue;
    for (const name of found) names.add(name);
    known++;
  }
  if (files.length === 0) return undefined;
  return known === files.length || typed.length > 0 ? names : "dynamic";
}

function namesOf(project: Project, entry: string): Promise<Names> {
  return project.once(`use exports ${entry}`, async () => {
    const names = new Set<string>();
    const files = new Set([entry]);
    for (const file of files) {
      await project.tick("Following exports");
      const { exports, problem } = await outlineIfReadable(project, file);
      const text = textOf(project, file).replace(script.inert, (found) =>
        found.includes("__esModule") ? found : '""',
      );
      if (problem || (file === entry && exports.length === 0) || COMPUTED.test(text)) return "dynamic";
      for (const { name, from = "" } of exports) {
        if (name === WHOLE_MODULE) return "dynamic";
        if (name !== "*") names.add(name);
        if (name !== "*") continue;
        const targets = from.startsWith(".") ? moduleFiles(project, joinPath(parentOf(file), from)) : [];
        const target = targets.find((each) => languageOf(each) && TYPED.test(each) === TYPED.test(file));
        if (!target) return "dynamic";
        files.add(target);
      }
      // The outline misses `exports.a = 1` inside a block, and the keys of an object that has plain values.
      for (const [, one, many = ""] of text.matchAll(/\bexports(?:\.([\w$]+)|\s*=\s*\{([^}]*)\})/g)) {
        for (const name of one ? [one] : listedNames(many).map((each) => each.name)) names.add(name);
      }
    }
    return names;
  });
}
