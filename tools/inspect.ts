import * as z from "zod";
import { LANGUAGES, languageOf } from "../src/code/languages.js";
import { type CodeSymbol, outlineOf } from "../src/code/outline.js";
import { publicApi } from "../src/code/public-api.js";
import { findSymbols } from "../src/code/symbols.js";
import type { Project } from "../src/disk/project.js";
import { Failure } from "../src/text/failure.js";
import { count } from "../src/text/phrases.js";
import { call, defineTool, type NextCall } from "./define.js";

type Listed = Omit<CodeSymbol, "file" | "doc"> & { file?: string };

interface Inspection {
  file?: string;
  languages?: Record<string, number>;
  symbols?: Listed[];
  hits?: CodeSymbol[];
  warnings?: string[];
  next?: NextCall[];
}

const MAX_WARNINGS = 3;

export const inspect = defineTool({
  name: "aide_inspect",
  description: "Read code's signatures and doc comments, without bodies.",
  returns: [
    "- `()`: `languages`, the number of source files in each.",
    "- `(file)`: `symbols[{name, kind, line, signature, exported, parent?}]`. For a folder, its public API, each with its `file`.",
    "- `(name, file?)`: `hits[{name, kind, file, line, signature, doc, exported, parent?}]`, from the whole project or from that file or folder. A method is found as `total` or `Cart.total`.",
  ].join("\n"),
  readOnly: true,
  input: z.object({
    file: z.string().optional().describe("A file, or a folder for its API"),
    name: z.string().trim().min(1).max(500).optional().describe("Exact, e.g. total or Cart.total"),
  }),
  narrowedBy: ["name"],
  positionals: ["file", "name"],
  async run({ file: given, name }, project): Promise<Inspection> {
    if (given === undefined && name === undefined) return summarize(project);
    const file = project.existingPath(given ?? ".");
    if (project.isFile(file) && !languageOf(file)) {
      const extensions = LANGUAGES.flatMap((language) => language.extensions).join(" ");
      throw new Failure(
        "validation_error",
        `${file} is not in a language that can be inspected.`,
        `Name a folder, or a file that ends in one of: ${extensions}`,
      );
    }
    if (name !== undefined) return search(project, name, file);
    const outline = project.isFile(file) ? await outlineOf(project, file) : undefined;
    const warnings = outline?.problem ? { warnings: [outline.problem] } : {};
    const all = outline?.symbols ?? (await publicApi(project, file));
    const symbols = all.map(({ doc: _, file: own, ...symbol }) => (outline ? symbol : { ...symbol, file: own }));
    const first = outline ? (all.find((symbol) => symbol.exported) ?? all[0]) : undefined;
    const next = first ? [{ name: first.name, file }] : all.slice(0, 1).map((symbol) => ({ file: symbol.file }));
    return { file, symbols, ...warnings, next: next.map((input) => call("aide_inspect", input)) };
  },
});

async function search(project: Project, name: string, file: string): Promise<Inspection> {
  const problems: string[] = [];
  const hits = await findSymbols(project, name, file, (problem) => problems.push(problem));
  const more = problems.length - MAX_WARNINGS;
  const warnings = [
    ...problems.slice(0, MAX_WARNINGS),
    ...(more > 0 ? [`And ${count(more, "more file")} like these.`] : []),
  ];
  return {
    hits,
    ...(warnings.length > 0 && { warnings }),
    ...(hits.length === 0 && { next: [call("aide_inspect", { file })] }),
  };
}

async function summarize(project: Project): Promise<Inspection> {
  const sources = (await project.walk()).filter(languageOf);
  const languages: Record<string, number> = {};
  for (const source of sources) {
    const id = languageOf(source)?.id ?? "";
    languages[id] = (languages[id] ?? 0) + 1;
  }
  return { languages, next: sources.length > 0 ? [call("aide_inspect", { file: "." })] : [] };
}
