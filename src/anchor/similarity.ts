const FILLER = new Set(
  "a an and are as at be by for from in is it its of on or shall should test that the then to when with".split(" "),
);

/** The words of a text, cut to a stem, with names such as `sumLines` split. Unspaced scripts give pairs of characters. */
export function termsOf(text: string): Set<string> {
  const terms = new Set<string>();
  const spaced = text
    .slice(0, 2000)
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase();
  for (const [run, unspaced] of spaced.matchAll(
    /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー]+)|[\p{sc=Latin}\p{N}]+|\p{L}+/gu,
  )) {
    if (unspaced) for (let at = 0; at < Math.max(run.length - 1, 1); at++) terms.add(run.slice(at, at + 2));
    else if (!FILLER.has(run)) terms.add(stemOf(run));
  }
  return terms;
}

/** Crude, and for English: it need only give the forms of one word the same stem. */
function stemOf(word: string): string {
  return word
    .replace(/(?<=...)s$/, "")
    .replace(/(?<=...)(ing|ed|e)$|(?<=....)ion$/, "")
    .replace(/(?<=..)y$/, "i")
    .replace(/(?<=..)([a-z])\1$/, "$1")
    .slice(0, 6);
}

/** From 0, for no term in common, to 1. */
export function similarity(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const term of a) if (b.has(term)) shared++;
  return shared === 0 ? 0 : (2 * shared) / (a.size + b.size);
}
