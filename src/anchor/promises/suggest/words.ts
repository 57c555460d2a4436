// Texts as weighted words, and a search among them whose cost does not grow with their number.
import { Groups } from "../../../text/groups.js";
import { termsOf } from "../similarity.js";

/** A weight for each word. */
export type Words = Map<string, number>;

/** A word that more items share than this tells little, so only those in which it weighs most are found by it. */
export const MOST_PER_WORD = 48;

/** The words of some texts. Each counts once for every text that has it. */
export function wordsOf(texts: Iterable<string>, weight = 1, into: Words = new Map()): Words {
  for (const text of texts) for (const word of termsOf(text)) into.set(word, (into.get(word) ?? 0) + weight);
  return into;
}

export function add(into: Words, words: Words, weight = 1): Words {
  for (const [word, own] of words) into.set(word, (into.get(word) ?? 0) + own * weight);
  return into;
}

/** For two results of `Rarity.weigh`, from 0 for no word in common to 1 for the same words. */
export function overlap(a: Words, b: Words): number {
  if (a.size > b.size) return overlap(b, a);
  let sum = 0;
  for (const [word, weight] of a) sum += weight * (b.get(word) ?? 0);
  return sum;
}

/** How rare each word is in a collection. It takes the place of a list of words to ignore. */
export class Rarity {
  private readonly holders = new Map<string, number>();
  private readonly size: number;

  constructor(collection: readonly Words[]) {
    this.size = collection.length;
    for (const words of collection) {
      for (const word of words.keys()) this.holders.set(word, (this.holders.get(word) ?? 0) + 1);
    }
  }

  /** 1 for a word that at most one member has, and near 0 for one that all of many have. */
  of(word: string): number {
    return Math.log((this.size + 1) / ((this.holders.get(word) ?? 1) - 0.5)) / Math.log((this.size + 1) / 0.5);
  }

  /**
   * TF-IDF weights of length 1. A repeated word counts for less each time, and so does one that is common among
   * `siblings`, since it does not tell them apart.
   */
  weigh(counts: Words, siblings?: Rarity): Words {
    const weighed: Words = new Map();
    let squares = 0;
    for (const [word, count] of counts) {
      const weight = (count > 1 ? 1 + Math.log(count) : count) * this.of(word) * Math.sqrt(siblings?.of(word) ?? 1);
      weighed.set(word, weight);
      squares += weight * weight;
    }
    const length = Math.sqrt(squares) || 1;
    for (const [word, weight] of weighed) weighed.set(word, weight / length);
    return weighed;
  }
}

/** Finds the items that share most with a query, in a time that depends on the query alone. */
export class WordSearch<T> {
  private readonly byWord = new Groups<string, { item: T; weight: number }>();

  constructor(items: Iterable<T>, wordsIn: (item: T) => Words) {
    for (const item of items) {
      for (const [word, weight] of wordsIn(item)) this.byWord.add(word, { item, weight });
    }
    for (const holders of this.byWord.values()) {
      if (holders.length > MOST_PER_WORD) holders.sort((a, b) => b.weight - a.weight).splice(MOST_PER_WORD);
    }
  }

  best(query: Words, count: number): T[] {
    const sums = new Map<T, number>();
    for (const [word, asked] of query) {
      for (const { item, weight } of this.byWord.get(word) ?? [])
        sums.set(item, (sums.get(item) ?? 0) + asked * weight);
    }
    return highest(sums, count, ([, sum]) => sum).map(([item]) => item);
  }
}

/** The few items that score most, best first. Of equals, the earlier wins. */
export function highest<T>(items: Iterable<T>, count: number, scoreOf: (item: T) => number): T[] {
  const best: { item: T; score: number }[] = [];
  for (const item of items) {
    const score = scoreOf(item);
    const at = best.findLastIndex((each) => each.score >= score) + 1;
    if (at >= count) continue;
    best.splice(at, 0, { item, score });
    if (best.length > count) best.pop();
  }
  return best.map(({ item }) => item);
}
