// A linter in a test script would reject a fault for its style, and no test would get to see it.
import { applyEdits, modify, parse } from "jsonc-parser";
import { table } from "../code/resolvers/resolver.js";
import { indexOfProgram, type Step, stepsOf, textsOf, withWords } from "./command-line.js";

const LINTERS =
  /^(eslint|prettier|oxlint|biome|(semi|ts-)?standard|xo|tsd|knip|attw|publint|ruff|flake8|mypy|black|golangci-lint|rubocop)$/;

function isLint(step: Step): boolean {
  const words = textsOf(step);
  const line = words.join(" ");
  const isLinter =
    LINTERS.test(words[0] ?? "") ||
    (/^(npx|pnpm|yarn|uv|poetry|python3?|bundle)$/.test(words[0] ?? "") && indexOfProgram(words, LINTERS) > 0);
  return isLinter || /^(go vet|cargo (clippy|fmt))\b|^(\S+ )?(vue-)?tsc .*--noEmit\b/.test(line);
}

/** A command in which each step that only checks style or types does nothing. */
export function withoutLint(command: string): string {
  return stepsOf(command)
    .filter(isLint)
    .reduceRight((text, step) => withWords(text, step, ["echo"]), command);
}

/** The text of a package.json with `withoutLint` done to its scripts. Nothing, if that changes none. */
export function scriptsWithoutLint(manifest: string): string | undefined {
  let text = manifest;
  for (const [name, script] of Object.entries(table(table(parse(manifest)).scripts))) {
    if (typeof script === "string" && withoutLint(script) !== script)
      text = applyEdits(text, modify(text, ["scripts", name], withoutLint(script), {}));
  }
  return text === manifest ? undefined : text;
}
