// What a Dart package declares. A name counts wherever it stands under lib/, whichever library passes it on.
import { textOf } from "../../code/resolvers/resolver.js";
import { childOf } from "../../text/paths.js";
import { type ApiReader, declaredIn } from "./api.js";
import { listedNames, type Mention, reachedThrough } from "./samples.js";

const IMPORT =
  /\b(?:import|export)\s+["']package:(\w+)\/([\w./-]+)["'](?:\s+(?:deferred\s+)?as\s+(\w+))?(?:\s+show\s+([\w\s,]+);)?/g;

export const dart: ApiReader = {
  fences: /^dart$/,
  inert: /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[\s\S]*?\*\//g,
  async open(project, { name, folder }) {
    const lib = childOf(folder, "lib");
    const files = (await project.walk(lib)).filter((file) => file.endsWith(".dart"));
    const foreign = (file: string): boolean =>
      [...textOf(project, file).matchAll(/^export\s+["'](?:dart:|package:(\w+))/gm)].some(([, from]) => from !== name);
    const names = files.some(foreign) ? undefined : await declaredIn(project, files);
    if (!names) return undefined;
    return {
      mentionsIn(samples) {
        const mentions: Mention[] = [];
        const prefixes = new Map<string, Omit<Mention, "line">>();
        for (const { text, code, lineAt } of samples) {
          for (const { 1: from, 2: module = "", 3: prefix, 4: shown = "", index } of text.matchAll(IMPORT)) {
            if (from !== name || code[index] === " ") continue;
            if (prefix) prefixes.set(prefix, { module, members: [] });
            for (const members of [[], ...listedNames(shown).map((each) => [each.name])])
              mentions.push({ line: lineAt(index), module, members });
          }
        }
        return [...mentions, ...reachedThrough(samples, prefixes, (prefix) => String.raw`\b${prefix} *=(?!=)`)];
      },
      async missing({ module, members: [member] }) {
        if (!project.isFile(childOf(lib, module))) return `package:${name}/${module}`;
        return member === undefined || names.has(member) ? undefined : member;
      },
    };
  },
};
