import { expect, it } from "vitest";
import { folder, spec } from "../support/folders.js";
import { connect } from "../support/product.js";
import { projectServer } from "../tree/projects.js";

const open = await projectServer();
const [SHARED, LOCAL] = [".aide/config.yaml", ".aide/config.local.yaml"];

/** A project with one `missing-description` and one `orphaned-spec`, both warnings by default. */
const configured = (files) => open({ "a/.aide": spec({ description: "" }), ...files });
const severities = async (files) =>
  Object.fromEntries((await configured(files).findings()).map(({ rule, severity }) => [rule, severity]));

it.each([
  ["error", "error"],
  ["warn", "warning"],
  ["info", "info"],
  ["off", undefined],
  ["false", undefined],
])("a rule set to %s has the severity %s", async (setting, severity) => {
  const files = { [SHARED]: `rules:\n  orphaned-spec: ${setting}\n` };
  expect(await severities(files)).toEqual({ "orphaned-spec": severity, "missing-description": "warning" });
  expect((await configured(files).call("validate")).ok).toBe(severity !== "error");
});

it("the local config overlays the shared one rule by rule, though git ignores it", async () => {
  expect(
    await severities({
      ".aide/.gitignore": "/config.local.yaml\n",
      [SHARED]: "rules:\n  orphaned-spec: error\n  missing-description: error\n",
      [LOCAL]: "rules:\n  orphaned-spec: info\n",
    }),
  ).toEqual({ "orphaned-spec": "info", "missing-description": "error" });
});

it("one mistyped severity costs no other setting", async () => {
  const files = { [SHARED]: "rules:\n  orphaned-spec: eror\n  missing-description: off\n" };
  expect(await severities(files)).toEqual({ "parse-error": "error", "orphaned-spec": "warning" });
});

it.each([
  ["rules:\n  orphaned-spec: eror\n", "parse-error", 2, "error, warning, info or off"],
  ["version: 1\ntests:\n  - command: npm test\n", "parse-error", 3, "tests.0.report"],
  ["version: 2\n", "parse-error", 1, "upgrade"],
  ["rules:\n\torphaned-spec: off\n", "parse-error", 2, "Tabs"],
  ["- rules\n", "parse-error", 1, "map"],
  ["version: 1\n---\nversion: 1\n", "parse-error", 2, "more than one"],
  ["version: 1\nrequire_aproval: true\n", "unknown-setting", 2, "require_aproval"],
  ["rules:\n  orphan-spec: off\n", "unknown-setting", 2, "orphan-spec"],
])("the config %j is a finding with its line", async (text, rule, line, cause) => {
  for (const path of [SHARED, LOCAL]) {
    const findings = await open({ ".aide/.gitignore": "/config.local.yaml\n", [path]: text }).findings();
    expect(findings).toMatchObject([{ rule, path, line, message: expect.stringContaining(cause) }]);
  }
});

it.each(["", "# Nothing yet.\n", "rules:\ntests:\n", "x-level: &level off\nrules:\n  placeholder: *level\n"])(
  "the config %j is sound",
  async (text) => expect(await open({ [SHARED]: text }).faults()).toEqual([]),
);

it("only the local config can put the brain outside the root, and only its notes are read", async () => {
  const vault = folder({ "money.md": "# Money\n", "private.txt": "mine" });
  const setting = `brain:\n  path: ${JSON.stringify(vault)}\n`;
  const cloned = await connect(folder({ [SHARED]: setting }));
  expect((await cloned.fail("aide_read", { path: "[[money]]" })).code).toBe("not_found");

  const own = await connect(folder({ [LOCAL]: setting }));
  expect(await own.call("aide_read", { path: "[[money]]" })).toMatchObject({ path: "brain:money.md" });
  for (const path of ["brain:private.txt", "brain:../money.md", `${vault}/private.txt`]) {
    expect((await own.fail("aide_read", { path })).code).toBe("outside_root");
  }
});
