// The id that opens a requirement, and the name of one that has none.
import { shortHash } from "../../text/hash.js";
import { demanded, withoutProgress } from "../wording.js";

export interface Label {
  id: string;
  /** The letters that its siblings share: `FR` for `FR-AUTH-001a`, and none for `1.2`. */
  family: string;
  /** Emphasis, brackets or a separator set it off. Without that it may be the subject of a sentence. */
  marked: boolean;
  rest: string;
}

const OPENING =
  /^(?:\p{Extended_Pictographic}\uFE0F? ?|<a [^<>]{0,80}>(?:<\/a>)? ?|\d{1,3}(?:\.\d{1,3})*\.? (?:\| )?(?=[*_[`]*\p{Lu}+-))?([*_`[【(]{0,4})/u;
const ID =
  /^(?:(\p{Lu}{1,10}|Req|\p{Lo}{1,6}(?=-\d))(?:[-_.‑]\p{Lu}[\p{Lu}\p{Ll}\d]{0,15}){0,4}?[-_.‑]?\p{Lu}{0,4}\d{1,6}|\d{1,3}(?=\.\d))(?:[-_.‑]\d{1,6}|[-_.‑][A-Za-z]{1,12}\d{0,4}(?=[*_`\]:：]| [-—–|])|[A-Za-z]{1,2}\d{0,2}){0,5}(?![A-Za-z\d])/u;
const SEPARATOR = /^ ?(?:[:：|)）、]|[.．](?= |$)|[—–] ?|-+ |$)/;
/** "FR-1 to FR-4" and "FR-1, FR-2" speak of requirements that stand elsewhere. */
const SEVERAL =
  /^[*_`\]]* ?(?:[,/&+~〜～、–-]|\.\.+|to|and|through) ?[*_`[]*(?:\p{Lu}+-[\p{Lu}-]*\d)|^(?:[/~〜～–]|\.\.+)\d|^['’]s/u;
const TECHNICAL =
  /^(?:UTF|SHA|MD|AES|RSA|ISO|IEC|RFC|GPT|TLS|HTTP|WCAG|CVE|CWE|IPV|ES|PEP|HS|RS|MP|BM|COVID|V)$|^[A-Z]\d[A-Z]$/;

/** Prefixes that mean a requirement wherever they stand, in English and the Romance languages, German and Russian. */
export const REQUIREMENT_FAMILY = /^(?:N?FR|SC|AC|REQ|Req|RN?F|EN?F|N?FA|BR|RN|CA|CS|Н?ФТ|需求|要件)$/;

export function labelOf(text: string): Label | undefined {
  const line = text.slice(0, 400).replace(/^\[[ xX~/-]\] +/, "");
  const [lead = "", opener = ""] = OPENING.exec(line) ?? [];
  const [id, family = ""] = ID.exec(line.slice(lead.length)) ?? [];
  if (!id || TECHNICAL.test(family) || TECHNICAL.test(id)) return undefined;
  let rest = line.slice(lead.length + id.length) + text.slice(400);
  if (SEVERAL.test(rest)) return undefined;

  const emphasis = /[*_]+/.exec(opener)?.[0];
  const closer = (opener && /^[*_`\]】)]+(?:\(#[^()]*\))?/.exec(rest)?.[0]) || "";
  rest = rest.slice(closer.length);
  // The emphasis may run on over a title.
  if (emphasis && !closer.includes(emphasis)) rest = rest.replace(emphasis, "");
  const separator = SEPARATOR.exec(rest)?.[0];
  const isQualified = /^ ?[*_]*[([（].{0,80}?[)\]）][*_]* ?[:：]/.test(rest);
  const marked = (opener !== "" && opener !== "(" && opener !== "`") || separator !== undefined || isQualified;
  return { id, family, marked, rest: rest.slice(separator?.length ?? 0).trim() };
}

const NAME_WORDS = 6;
const NAME_LENGTH = 40;
const DENSE_LENGTH = 16;

/** Names made of each text's first words, which no reordering changes. Those that would be alike get a mark of the rest. */
export function namesOf(texts: string[]): string[] {
  const names = texts.map((text) => {
    const said = withoutProgress(text.slice(0, 400).split(/\n\s*(?:\n|[-*+] |\d+[.)] |```)/)[0] ?? "").replace(
      /\]\([^()]*\)/g,
      "",
    );
    const title = /^(\*\*|__)(.{1,80}?)\1/.exec(said)?.[2];
    const all: string[] = (title ?? said).toLowerCase().match(/[\p{L}\p{N}\p{M}]+/gu) ?? ["item"];
    const name = all.slice(0, NAME_WORDS).join("-");
    const length = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(name) ? DENSE_LENGTH : NAME_LENGTH;
    const cut = [...name].slice(0, length).join("");
    return cut === name || length === DENSE_LENGTH ? cut.replace(/-$/, "") : cut.replace(/-[^-]*$/, "");
  });
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  return names.map((name, at) =>
    uses.get(name) === 1 ? name : `${name}-${shortHash(demanded(texts[at] ?? "")).slice(0, 4)}`,
  );
}
