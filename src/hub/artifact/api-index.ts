// An artifact's public symbols, and the section of its `index.md` that lists them.
import { publicApi } from "../../code/public-api.js";
import type { Project } from "../../disk/project.js";
import { relativeTo } from "../../text/paths.js";
import { excerpt } from "../../text/phrases.js";
import { manifestsIn } from "./ecosystems.js";
import type { Artifact } from "./pack.js";
import { sourceFolder } from "./source.js";

export interface ApiSymbol {
  name: string;
  kind: string;
  /** The first line of its doc comment. */
  headline: string;
  /** From the package's folder. */
  file: string;
}

const HEADING = /^## +Public API\s*$/i;
/** Where AE lists the symbols of Kotlin and Swift packages. */
const OTHER_HEADING = /^## +Public types\s*$/i;
const BULLET = /^[-*+] +`([^`]+)` +\(([^()]+)\)(.*)$/;

export async function codeSymbols(project: Project, folder: string): Promise<ApiSymbol[]> {
  return (await publicApi(project, folder))
    .filter((symbol) => !symbol.name.startsWith("_"))
    .map(({ name, kind, doc, file }) => ({
      name: name.replaceAll("`", "").replace(/\s+/g, " "),
      kind,
      headline: excerpt((doc ?? "").trim().split("\n")[0] ?? "", 160),
      file: relativeTo(folder, file),
    }));
}

/** From the code as it is now. An artifact with no code that can be read here has only what its index lists. */
export async function artifactSymbols(project: Project, { folder, meta }: Artifact): Promise<ApiSymbol[]> {
  const source = sourceFolder(project, meta);
  if (source !== undefined) {
    const symbols = await codeSymbols(project, source);
    if (symbols.length > 0 || manifestsIn(project, source).length > 0) return symbols;
  }
  return listedSymbols(project.readTextIfAny(`${folder}/index.md`) ?? "");
}

export function listedSymbols(index: string): ApiSymbol[] {
  const lines = index.split("\n");
  const [start, end] = section(lines, HEADING) ?? section(lines, OTHER_HEADING) ?? [0, 0];
  return lines.slice(start, end).flatMap((line) => {
    const [, name, kind, rest = ""] = BULLET.exec(line) ?? [];
    if (!name || !kind) return [];
    const fileAt = rest.trimEnd().endsWith("]") && rest.includes(" [") ? rest.lastIndexOf(" [") : rest.length;
    const headline = rest.slice(0, fileAt).replace(/^\s*[—-]?/, "");
    return [{ name, kind, headline: headline.trim(), file: rest.trimEnd().slice(fileAt + 2, -1) }];
  });
}

/** The index with its symbol bullets replaced. Every other line stays, those inside the section too. */
export function withSymbols(index: string, symbols: ApiSymbol[]): string {
  const bullets = symbols.map(
    ({ name, kind, headline, file }) => `- \`${name}\` (${kind})${headline && ` — ${headline}`}${file && ` [${file}]`}`,
  );
  const lines = index.split("\n");
  const found = section(lines, HEADING);
  if (!found) return `${[index.trimEnd(), "## Public API", bullets.join("\n")].filter(Boolean).join("\n\n")}\n`;
  const [start, end] = found;
  const body = lines.slice(start, end);
  if (body.filter((line) => BULLET.test(line)).join("\n") === bullets.join("\n")) return index;
  const others = body.filter((line) => !BULLET.test(line)).join("\n");
  const parts = [lines.slice(0, start), [others.replace(/^\n+/, "")], bullets, lines.slice(end)];
  return `${parts
    .map((part) => part.join("\n").trimEnd())
    .filter(Boolean)
    .join("\n\n")}\n`;
}

/** The lines below a heading, up to the next of its level. */
function section(lines: string[], heading: RegExp): [start: number, end: number] | undefined {
  const start = lines.findIndex((line) => heading.test(line)) + 1;
  if (start === 0) return undefined;
  const end = lines.findIndex((line, at) => at >= start && line.startsWith("## "));
  return [start, end < 0 ? lines.length : end];
}
