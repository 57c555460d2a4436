import type { Suggestions } from "../../../src/anchor/promises/suggest/suggest.js";
import type { ProjectSuggestions, Suggestion } from "../../../src/anchor/promises/suggest/whole-project.js";
import { count, excerpt } from "../../../src/text/phrases.js";
import { paint } from "../terminal.js";

const LISTED_UNCLAIMED = 20;

/** An id of several words is quoted, as it is typed, and so that it stands apart from the text. */
export function label(id: string): string {
  return paint.bold(/\s/.test(id) ? JSON.stringify(id) : id);
}

export function suggestionLines(data: Suggestions | ProjectSuggestions): string[] {
  const lines = data.suggestions.flatMap(linesOf);
  if ("unclaimed" in data) return [...(lines.length > 0 ? lines : [nothingToSuggest(0)]), ...unclaimedLines(data)];
  if (lines.length === 0) return [nothingToSuggest(data.unbound)];
  return [
    ...lines,
    "",
    `${data.suggestions.length} of ${count(data.unbound, "unbound promise")} matched a test by name.`,
    "On a terminal, this command asks about each. With --json, it gives them as calls of bind.",
  ];
}

export function nothingToSuggest(unbound: number): string {
  return unbound === 0
    ? "Every promise is bound."
    : `No test's name is like any of ${count(unbound, "unbound promise")}.`;
}

function linesOf({ spec, pack, promise, text, tests }: Suggestion): string[] {
  const owner = spec ?? pack;
  return [
    `${owner ? `${owner} ` : ""}${label(promise)} ${excerpt(text, 300)}`,
    ...(tests.length > 0
      ? tests.map(({ test, score }) => `  ${paint.dim(score.toFixed(2))} ${test}`)
      : [paint.dim("  No test's name is like it.")]),
  ];
}

/** For a spec apart from the code these are all of a project's tests, so those in the suggested files come first. */
function unclaimedLines({ suggestions, unclaimed }: Suggestions): string[] {
  if (unclaimed.length === 0) return [];
  const fileOf = (test: string): string | undefined => test.split("::", 1)[0];
  const suggested = new Set(suggestions.flatMap(({ tests: [first] }) => (first ? [fileOf(first.test)] : [])));
  const isNear = (test: string): boolean => suggested.has(fileOf(test));
  const listed = [...unclaimed.filter(isNear), ...unclaimed.filter((test) => !isNear(test))].slice(0, LISTED_UNCLAIMED);
  const more = unclaimed.length - listed.length;
  return [
    "",
    paint.bold("Tests not yet bound to a promise"),
    ...listed.map((test) => `  ${test}`),
    ...(more > 0 ? [paint.dim(`  ${more} more: --json lists them.`)] : []),
  ];
}
