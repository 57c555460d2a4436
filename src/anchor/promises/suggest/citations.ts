// Teams that number their requirements often put the id in a test's name.
import type { Words } from "./words.js";

/** The word that stands for an id, if the id is of a kind that could be cited. No word of a text looks like it. */
export function citationOf(id: string): string | undefined {
  return /\d/.test(id) ? `#${id}` : undefined;
}

export function citationsIn(names: readonly string[]): Words {
  const tokens = names.flatMap((name) => name.split(/[^\w.[\]-]+|[[\]](?!\d)/));
  return new Map(tokens.flatMap((token) => citationOf(token) ?? []).map((citation) => [citation, 1]));
}
