// The tests of Ruby and PHP files, which are not parsed here, as far as their lines show them.
import type { TestFact } from "../language.js";

const RUBY_BLOCK =
  /^(\s*)(?:RSpec\.)?([xf]?(?:describe|context|feature|it|specify|example|scenario)|shared_\w+|it_behaves_like)\b[ \t(]*(.*)/;
const RUBY_STRING = /^(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|(?:::)?([A-Z][\w:]*)(?![\w.]))/;
const MAX_LINE = 2000;

export function outlineTests(path: string, text: string): TestFact[] {
  if (path.endsWith(".rb")) return rspecExamples(text);
  return path.endsWith(".php") ? phpunitTests(text) : [];
}

/** A title's text, with `*` for what only a run can tell. */
function rubyTitle(rest: string): string | undefined {
  const [, double, single, constant] = RUBY_STRING.exec(rest) ?? [];
  return double?.replace(/#\{[^}]*\}/g, "*").replace(/\\(.)/g, "$1") ?? single?.replace(/\\(['\\])/g, "$1") ?? constant;
}

/** Blocks are told by their indentation. A shared example runs under the titles of whichever group takes it in. */
function rspecExamples(text: string): TestFact[] {
  const tests: TestFact[] = [];
  const open: { indent: number; name: string }[] = [];
  let endOfQuote: string | undefined;
  for (const [at, whole] of text.split("\n").entries()) {
    const line = whole.slice(0, MAX_LINE);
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

function phpunitTests(text: string): TestFact[] {
  const tests: TestFact[] = [];
  let owner: string | undefined;
  let isMarked = false;
  let inComment = false;
  for (const [at, whole] of text.split("\n").entries()) {
    const line = whole.slice(0, MAX_LINE);
    isMarked ||= /@test\b|#\[(\S*\\)?Test\]/.test(line);
    const wasInComment = inComment;
    inComment = (inComment || /^\s*\/\*/.test(line)) && !line.includes("*/");
    if (wasInComment || inComment || /^\s*(\/\/|#(?!\[))/.test(line)) continue;
    for (const [, declared, hidden, name] of line.matchAll(
      /\bclass (\w+) +extends\b|(pr\w+ (?:static )?)?function (\w+) *\(/g,
    )) {
      if (declared) owner = /Test/.test(line) ? declared : undefined;
      else if (owner && name && !hidden && (isMarked || name.startsWith("test")))
        tests.push({ name, suites: [owner], line: at + 1 });
      isMarked = false;
    }
  }
  return tests;
}
