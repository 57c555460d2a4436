import { posix } from "node:path";
import type { TestFact } from "../language.js";
import { phpunitTests } from "./php.js";
import { rspecExamples } from "./ruby.js";

const READERS = new Map([
  [".rb", rspecExamples],
  [".php", phpunitTests],
]);
const MAX_LINE = 2000;

/** The tests of a file in a language that is not parsed here. */
export function outlineTests(path: string, text: string): TestFact[] {
  return READERS.get(posix.extname(path))?.(text.split("\n").map((line) => line.slice(0, MAX_LINE))) ?? [];
}
