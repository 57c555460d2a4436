const ALIKE = 0.4;
/** Beyond this many pairs, a reworded outcome is known by its position alone. */
const MAX_COMPARISONS = 40_000;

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

/** The pairs of texts that could be two wordings of one promise, the most alike first. */
export function pairByLikeness<A extends { text: string }, B extends { text: string }>(
  before: readonly A[],
  after: readonly B[],
): [A, B][] {
  if (before.length * after.length > MAX_COMPARISONS) return [];
  const candidates = after.map((is) => ({ is, terms: termsOf(is.text) }));
  const scored = before.flatMap((was) => {
    const terms = termsOf(was.text);
    return candidates.map((each) => ({ was, is: each.is, score: similarity(terms, each.terms) }));
  });
  return scored
    .filter(({ score }) => score >= ALIKE)
    .sort((a, b) => b.score - a.score)
    .map(({ was, is }) => [was, is]);
}
