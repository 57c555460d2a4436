import type { Language } from "../language.js";
import type { Mask } from "../syntax/parser.js";
import { declarations } from "./typescript/declarations.js";
import { exportsOf } from "./typescript/exports.js";
import { format } from "./typescript/format.js";
import { links } from "./typescript/links.js";
import { tests } from "./typescript/tests.js";

const masks: Mask[] = [
  // <in out T>
  [/\b(?:in out|in|out)(?= [A-Z]\w*(?: extends| =|\s*[,>]))(?<=[<,]\s{0,80}in|out)/g, " "],
  [/(?<=\bexport )type(?= \*)/g, " "],
  // import("x").T<A> and f<typeof import("x")>(), as a plain name
  [/(?:\btypeof )?\bimport\(["'][^"'\n]{1,300}["']\)(?=\.[A-Z]|\s*>)/g, "_"],
  // export { a } from "x" with { type: "json" }
  [/\b(?:with|assert) \{ ?type: ?["']\w+["'] ?\}/g, " "],
  // A member named `in`, and an index signature, on the line after a member that has no semicolon or comment
  [/\n(?=[ \t]+(?:in\??:|\[\w+: ))(?<=^[^/\n]{0,200}[\w\]}>)]\n)/gm, ";"],
  // A lone & in JSX text or in a URL's query
  [/&(?=\w+=[^=>\s])(?<=\?\S{1,200}&)|(?<=>[\w\s,.']{1,200})&(?=[\w\s,.'!?]{1,200}<\/)/g, "_"],
];

const script = { family: "script", format, masks, declarations, links, tests, exports: exportsOf } as const;

export const typescript: Language = { ...script, id: "typescript", extensions: [".ts", ".mts", ".cts"] };
export const tsx: Language = { ...script, id: "tsx", extensions: [".tsx"] };
export const javascript: Language = { ...script, id: "javascript", extensions: [".js", ".mjs", ".cjs", ".jsx"] };
