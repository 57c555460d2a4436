import { describe, expect, test } from "vitest";
import { pages, textOf } from "./pages.js";
import { play, stepsOf } from "./session.js";

const withSessions = pages.filter((page) => stepsOf(textOf(page)).length > 0);
const session = (lines: string): Promise<void> => play(stepsOf(`~~~console\n${lines}\n~~~`));

describe.skipIf(process.platform === "win32")("the manual's commands", () => {
  test.concurrent.each(withSessions)("print what %s shows", (page) => play(stepsOf(textOf(page))));

  test("are found in the README and the first guide", () => {
    expect(withSessions).toEqual(expect.arrayContaining(["README.md", "docs/starting.md"]));
  });

  test("may leave out lines, or a part of one", () => session("$ printf 'a\\nb\\ncde\\n'\n…\nc…e"));

  test.each([
    ["other output", "$ echo a.c\na.d"],
    ["more output", "$ printf 'a\\nb\\n'\na"],
    ["output where none is shown", "$ echo a"],
    ["a failure that is left out", "$ echo a; false\n…"],
  ])("fail on %s", (_, lines) => expect(session(lines)).rejects.toThrow("The page shows"));

  test("cannot hide in another kind of block", () => {
    expect(() => stepsOf("~~~text\n$ intentree status\nAll is well.\n~~~")).toThrow("console block");
  });
});
