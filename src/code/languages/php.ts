// PHP is not parsed here. Its tests are read as far as its lines show them.
import type { TestFact } from "../language.js";

export function phpunitTests(lines: readonly string[]): TestFact[] {
  const tests: TestFact[] = [];
  let owner: string | undefined;
  let isMarked = false;
  let inComment = false;
  for (const [at, line] of lines.entries()) {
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
