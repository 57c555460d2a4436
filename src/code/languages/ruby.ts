// Ruby is not parsed here. Its tests are read as far as its lines show them.
import type { TestFact } from "../language.js";

const RUBY_BLOCK =
  /^(\s*)(?:RSpec\.)?([xf]?(?:describe|context|feature|it|specify|example|scenario)|shared_\w+|it_behaves_like)\b[ \t(]*(.*)/;
const RUBY_STRING = /^(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|(?:::)?([A-Z][\w:]*)(?![\w.]))/;

/** A title's text, with `*` for what only a run can tell. */
function rubyTitle(rest: string): string | undefined {
  const [, double, single, constant] = RUBY_STRING.exec(rest) ?? [];
  return double?.replace(/#\{[^}]*\}/g, "*").replace(/\\(.)/g, "$1") ?? single?.replace(/\\(['\\])/g, "$1") ?? constant;
}

/** Blocks are told by their indentation. A shared example runs under the titles of whichever group takes it in. */
export function rspecExamples(lines: readonly string[]): TestFact[] {
  const tests: TestFact[] = [];
  const open: { indent: number; name: string }[] = [];
  let endOfQuote: string | undefined;
  for (const [at, line] of lines.entries()) {
    if (endOfQuote) {
      if (line.trim() === endOfQuote) endOfQuote = undefined;
      continue;
    }
    endOfQuote = line.startsWith("=begin") ? "=end" : /<<[~-]['"]?([A-Z_]+)\b/.exec(line)?.[1];
    const [, space = "", word, rest = ""] = RUBY_BLOCK.exec(line) ?? [];
    if (!word || /^[=.]/.test(rest)) continue;
    while ((open.at(-1)?.indent ?? -1) >= space.length) open.pop();
    const name = rubyTitle(rest);
    if (!/^[xf]?(it|specify|example|scenario)$/.test(word)) {
      open.push({ indent: space.length, name: /^(shared|it_)/.test(word) ? "*" : (name ?? "*") });
    } else if (name && /^["']/.test(rest)) {
      const suites = open.map((suite) => suite.name);
      tests.push({ name, suites, line: at + 1, ...([...suites, name].join().includes("*") && { dynamic: true }) });
    }
  }
  return tests;
}
