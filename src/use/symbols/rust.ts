// What a crate's root offers. Only the first step of a path is judged.
import { textOf } from "../../code/resolvers/resolver.js";
import { childOf } from "../../text/paths.js";
import { type ApiReader, declaredIn } from "./api.js";
import { listedNames } from "./samples.js";

/** A glob, a macro among the items, or a derive, each of which offers names that the file does not spell. */
const OPEN = /\bpub use [^;]{0,5000}\*|^(?!macro_rules|compile_error)[\w:]+!|#\[proc_macro/m;

export const rust: ApiReader = {
  fences: /^(?:rust|rs)$/,
  inert: /"(?:\\[\s\S]|[^"\\])*"|\/\/.*|\/\*[\s\S]*?\*\//g,
  async open(project, { name, folder }) {
    const root = childOf(folder, "src/lib.rs");
    const source = textOf(project, root).replace(rust.inert, "");
    const names = OPEN.test(source) || !project.isFile(root) ? undefined : await declaredIn(project, [root]);
    const module = name.replaceAll("-", "_");
    if (!names || !/^\w+$/.test(module)) return undefined;
    for (const [passed] of source.matchAll(/\bpub (?:use [^;]{0,5000}|mod \w+|extern crate [^;]{0,200})/g)) {
      for (const [word] of passed.matchAll(/\w+/g)) names.add(word);
    }
    // An exported macro stands at the root, wherever it is written.
    for (const file of (await project.walk(childOf(folder, "src"))).filter((each) => each.endsWith(".rs"))) {
      for (const [, macro = ""] of textOf(project, file).matchAll(/\bmacro_rules! *(\w+)/g)) names.add(macro);
    }
    const path = new RegExp(String.raw`(?<![\w:])${module}::(?:(\w+)|\{((?:[^{}]|\{[^{}]{0,5000}\}){0,5000})\})`, "g");
    return {
      mentionsIn: (samples) =>
        samples.flatMap(({ code, lineAt }) =>
          [...code.matchAll(path)].flatMap(({ 1: one, 2: many = "", index }) =>
            listedNames(one ?? many.replace(/\{[^}]*\}/g, "")).map((each) => ({
              line: lineAt(index),
              module,
              members: [each.name],
            })),
          ),
        ),
      missing: async ({ members: [member = "self"] }) =>
        member === "self" || names.has(member) ? undefined : `${module}::${member}`,
    };
  },
};
