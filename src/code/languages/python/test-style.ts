import { namesIn } from "../../test-code/bindings.js";
import { type TestStyle, XUNIT } from "../../test-code/style.js";

const FIXTURE_NAME = /fixture\([\s\S]*\bname ?= ?["'](\w+)/;
const DOTTED_STRING = /^["']\w+(?:\.\w+)+["']$/;

export const testStyle: TestStyle = {
  runnerCalls: [...XUNIT.runnerCalls, /^(?:pytest|load_tests$|__\w+__$|\.run$)/],
  inert: /^from __future__ import |^if __name__ ?== ?["']__main__["']:(?:.*\n[ \t\n])*.*$/,
  // A fixture there may ask for one that the test's file declares.
  seesTestFile: (helper) => helper.endsWith("conftest.py"),
  // `import a.b` binds `a`.
  importedAs: (usual) =>
    usual.local && usual.node.type === "dotted_name" ? { ...usual, local: namesIn(usual.node).slice(0, 1) } : usual,
  qualified: {
    member: /^attribute$/,
    // The target of a patch.
    isInString: ({ type, parent, text }) =>
      type === "string" && parent?.type === "argument_list" && DOTTED_STRING.test(text),
  },
  // A pytest fixture may have another name than its function, and may be asked for in a string.
  aliasesOf: (statement) => statement.all("decorator").flatMap(({ text }) => FIXTURE_NAME.exec(text)?.slice(1) ?? []),
  isName: ({ type, parent, text }) => type === "string_content" && parent?.type === "string" && /^\w{1,80}$/.test(text),
  // With a `yield` anywhere in it, none of a function runs until it is asked to.
  defers: (statement) => statement.parts[0]?.type === "yield",
};
