import type { Mask } from "../../syntax/parser.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

const MEMBER_LISTS = words("interface_body object_type class_body");
const BLANKS = String.raw`(?:\s|//.{0,400}\n|/\*(?:[^*]|\*(?!/)){0,5000}\*/){0,400}`;
const LINE_END = String.raw`(?<=[\w\]}>)"'\x60])(?:\n| (?=/[/*]))`;
/** A call signature, a member named `in`, an index signature or a computed name. */
const MEMBER_START = String.raw`<|in\??:|\[\s*\w+: |\[[\w.$"']{1,200}\]\??[:(]`;

export const masks: Mask[] = [
  // <in out T>
  [/\b(?:in out|in|out)(?= [A-Z]\w*(?: extends| =|\s*[,>]))(?<=[<,]\s{0,80}in|out)/g, " "],
  [/(?<=\bexport )type(?= \*)/g, " "],
  // import("x").T<A> and f<typeof import("x")>(), as a plain name
  [/(?:\btypeof )?\bimport\(["'][^"'\n]{1,300}["']\)(?=\.[A-Z]|\s*>)/g, "_"],
  // export { a } from "x" with { type: "json" }
  [/\b(?:with|assert) \{ ?type: ?["']\w+["'] ?\}/g, " "],
  // The semicolon that a member lacks, before one that the grammar takes for more of its type
  [new RegExp(`${LINE_END}(?=${BLANKS}(?:${MEMBER_START}))`, "g"), ";", endsMember],
  // A lone & in JSX text or in a URL's query
  [/&(?=\w+=[^=>\s])(?<=\?\S{1,200}&)|(?<=>[\w\s,.']{1,200})&(?=[\w\s,.'!?]{1,200}<\/)/g, "_"],
];

/** A line break ends a member after its type or its parameters. After a bare name or a value, the next line may go on. */
function endsMember({ type, parent, previous, next, source }: SyntaxNode): boolean {
  if (type !== ";" || !MEMBER_LISTS.has(parent?.type ?? "") || !previous || !next) return false;
  const isComplete = /annotation$|^formal_parameters$/.test(previous.children.at(-1)?.type ?? "");
  return isComplete && source.slice(previous.end, next.start).includes("\n");
}
