// Splits text into the terms that are indexed and searched for.

const UNSPACED = String.raw`\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}ー`;
const RUNS = new RegExp(String.raw`([${UNSPACED}]+)|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}]){1,64}`, "gu");

/** Text without case, accents or width, so that `Café`, `cafe` and `ｃａｆｅ` are one. */
export function fold(text: string): string {
  if (/^\p{ASCII}*$/u.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .toLowerCase();
}

/** Scripts without spaces give each pair of neighbours, and for the index each character too, so any part is found. */
export function termsOf(text: string, use: "index" | "query"): string[] {
  const terms: string[] = [];
  const parted = text.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ");
  for (const [run, unspaced] of fold(parted).matchAll(RUNS)) {
    if (!unspaced) {
      terms.push(stem(run));
      continue;
    }
    const characters = [...unspaced];
    for (const [at, character] of characters.entries()) {
      if (use === "index" || characters.length === 1) terms.push(character);
      if (at > 0) terms.push(characters[at - 1] + character);
    }
  }
  // `lineTotal` is found as `line total`, and `GitHub` as `github`.
  const joined = use === "index" ? (text.match(/\b[A-Za-z]{0,30}[a-z][A-Z][A-Za-z]{0,30}\b/g) ?? []) : [];
  return terms.concat(joined.map((word) => stem(word.toLowerCase())));
}

/** Only ever cuts an ending, so a term is always found in the line that it came from. */
function stem(word: string): string {
  return word.replace(/(?<=[a-z]{3})(ing|ed|es|e|(?<!s)s)$/, "");
}
