// The whole project's suggestions, each page with the call that binds what it lists.
import { likelyTest, type ProjectSuggestions, type Suggestion } from "../src/anchor/promises/suggest/whole-project.js";
import { call, type NextCall } from "./define.js";
import { jsonBytes, type WorkList, workList } from "./paging.js";

/** It leaves room for the counts, the call's own fields and the cursor. */
const PAGE_BYTES = 23_000;

export function suggestionPages({ suggestions, unbound }: ProjectSuggestions): WorkList {
  const pages: Suggestion[][] = [[]];
  let used = 0;
  for (const each of suggestions) {
    const size = jsonBytes(each) + jsonBytes(bindingsFor(each));
    if (used > 0 && used + size > PAGE_BYTES) {
      pages.push([]);
      used = 0;
    }
    pages.at(-1)?.push(each);
    used += size;
  }
  return workList(
    pages.map((page) => ({ unbound, total: suggestions.length, suggestions: page, next: callFor(page) })),
  );
}

function callFor(page: Suggestion[]): NextCall[] {
  const bindings = page.flatMap(bindingsFor);
  return bindings.length > 0 ? [call("aide_anchor", { operation: "bind", bindings })] : [];
}

function bindingsFor(suggestion: Suggestion): object[] {
  const { spec, pack, promise } = suggestion;
  const test = likelyTest(suggestion);
  return test ? [{ spec, pack, promise, tests: [test] }] : [];
}
