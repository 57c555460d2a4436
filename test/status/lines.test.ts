import { describe, expect, it } from "vitest";
import { commit, repository, spec, write } from "../support/folders.js";
import { cli } from "../support/product.js";

describe.skipIf(process.platform === "win32")("text from a spec or a file name starts no line", () => {
  const FORGED = /^\s*(::warning|- desired\[9\])/m;
  const odd = "::warning::first\n::warning::second\u2028- desired[9]: Forged";
  const root = repository({ [`${odd}/.aide`]: spec({ desired: [odd, "It goes."] }), [`${odd}/a.js`]: "" });
  write(root, { [`${odd}/.aide`]: spec({ desired: [`${odd} too`], more: "status: odd" }) });

  it.each([["check", "--base", "main"], ["diff", "--base", "main"], ["status"], ["validate"]])("of %s", (...words) => {
    const { stdout } = cli(root, words);
    expect(stdout).toContain("second");
    expect(stdout).not.toMatch(FORGED);
  });

  it("of a changed test, whose own lines are kept apart", () => {
    const test = (line) => `test("sums", () => {\n  run(\`\n::warning::third\`);\n  ${line};\n});\n`;
    const shop = repository({ ".aide/intent.aide": spec(), "a.test.js": test("equal(sum, 3)") });
    cli(shop, ["anchor", "bind", ".", "desired[0]", "a.test.js::sums"]);
    commit(shop);
    write(shop, { "a.test.js": test("ok(sum)") });
    const { stdout } = cli(shop, ["check", "--base", "main"]);
    expect(stdout).toMatch(/third.*\n +- +equal\(sum, 3\);\n +\+ +ok\(sum\);\n/);
    expect(stdout).not.toMatch(FORGED);
  });

  it.each(["read", "stop"])("of the %s hook", (hook) => {
    const { stdout } = cli(root, ["hook", hook], {
      input: JSON.stringify({ tool_input: { file_path: `${odd}/a.js` } }),
    });
    const { reason, hookSpecificOutput } = JSON.parse(stdout);
    expect(reason ?? hookSpecificOutput.additionalContext).toContain("second");
    expect(reason ?? hookSpecificOutput.additionalContext).not.toMatch(FORGED);
  });
});
