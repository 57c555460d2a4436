import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commands } from "../../app/cli/commands/index.js";
import { toolNames } from "../../tools/index.js";
import { folder, read, repository, snapshot, spec, write } from "../support/folders.js";
import { bin, cli, connect } from "../support/product.js";

const ESCAPE = "\x1b";
const names = [
  ...toolNames.map((name) => name.replace("aide_", "")),
  ...commands.map(({ usage }) => usage.split(" ")[0]),
];

const shop = (more = {}) =>
  repository({
    ".aide/intent.aide": spec(),
    "src/cart/.aide": spec({ scope: "src/cart" }),
    "src/cart/cart.js": "export const total = () => 1;\n",
    "src/cart/cart.test.js": 'import { total } from "./cart.js";\ntest("sums", () => total());\n',
    ...more,
  });
const data = (cwd, ...words) => {
  const envelope = JSON.parse(cli(cwd, [...words, "--json"]).stdout);
  expect(envelope.error).toBeNull();
  return envelope.data;
};

test("the help and the manual name every command, and the help fits 80 columns", () => {
  const { status, stdout } = cli(folder(), []);
  expect(status).toBe(0);
  const manual = readFileSync("docs/cli.md", "utf8");
  for (const name of names) {
    expect(stdout).toMatch(new RegExp(`^  ${name}  +\\S`, "m"));
    expect(manual).toMatch(new RegExp(`^\\| \`${name}[ \`]`, "m"));
  }
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test.each([[["--version"]], [["-v"]], [["status", "--version"]]])("%j prints the package's version", (words) => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(cli(folder(), words)).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
});

test.each(names)("%s has help, and refuses an unknown option without writing", (name) => {
  const root = folder();
  expect(cli(root, [name, "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Usage: intentree ${name} `),
  });
  expect(cli(root, [name, "--nonsense"])).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(`See intentree ${name} --help.`),
  });
  expect(snapshot(root)).toEqual({});
});

test.each([
  [["stauts"], "Did you mean status?"],
  [["read"], "missing required argument 'path'"],
  [["status", "a", "b"], "too many arguments"],
  [["status", "--tier", "high"], "tier: "],
  [["canonical", "distill", "--draft", "{x"], "It has to be JSON."],
])("%j is bad usage, on stderr or as the envelope", (words, message) => {
  const root = folder();
  const plain = cli(root, words);
  expect(plain).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(plain.stderr).toMatch(/See intentree .*--help/);
  const json = cli(root, [...words, "--json"]);
  expect(json).toMatchObject({ status: 2, stderr: "" });
  expect(JSON.parse(json.stdout).error).toMatchObject({
    code: "validation_error",
    message: expect.stringContaining(message),
  });
});

test("a failure and a failed gate exit with 1", () => {
  const root = shop({ "broken/.aide": "---\nscope: [\n---\n" });
  expect(cli(root, ["read", "absent"])).toMatchObject({ status: 1, stderr: expect.stringContaining("[not_found]") });
  const gate = cli(root, ["validate", "--json"]);
  expect([gate.status, JSON.parse(gate.stdout).data.ok]).toEqual([1, false]);
});

test("--json is the server's envelope, with the shared options on either side of the command", async () => {
  const root = shop();
  const expected = await (await connect(root)).envelope("aide_read", { path: "src/cart", section: "inherited" });
  for (const words of [
    ["--json", "--root", root, "read", "src/cart", "inherited"],
    ["read", "--section", "inherited", "--path", "src/cart", "--root", root, "--json"],
  ]) {
    expect(JSON.parse(cli(folder(), words).stdout)).toEqual(expected);
  }
});

describe("colour", () => {
  test.each([["discover"], ["read", "src/cart"], ["status"], ["check"], ["init"], ["read", "absent"]])(
    "of %s %s gives way to NO_COLOR",
    (...words) => {
      const root = shop();
      const output = (env) => Object.values(cli(root, words, { env })).join("");
      expect(output({ NO_COLOR: "", FORCE_COLOR: "1" })).toContain(ESCAPE);
      expect(output({ NO_COLOR: "1", FORCE_COLOR: "1" })).not.toContain(ESCAPE);
    },
  );

  test("is left out of a pipe, and a spec's own escapes never reach the terminal", () => {
    const root = shop({ "src/cart/.aide": spec({ scope: "src/cart", description: `Red ${ESCAPE}[31m text.` }) });
    const { stdout } = cli(root, ["discover", "src/cart"], { env: { NO_COLOR: "" } });
    expect(stdout).toContain("[31m text.");
    expect(stdout).not.toContain(ESCAPE);
  });
});

describe("arguments", () => {
  const plan = { "src/cart/plan.aide": "## Plan\n\n### 1. Sum\n\n- [ ] Add it up.\n" };

  test("a switch takes true or false, and leaves any other word to the positionals", () => {
    const root = shop(plan);
    expect(cli(root, ["work", "archive", "--abandon", "false", "src/cart"]).stderr).toContain("[not_finished]");
    expect(data(root, "work", "archive", "--abandon", "src/cart").abandoned).toBe(true);
  });

  test("a value may start like an option", () => {
    const root = shop();
    expect(data(root, "anchor", "seal", "src/cart", "--note", "-very sure").drift.note).toBe("-very sure");
  });

  test("a kind of file is not taken for the folder of that name", () => {
    const root = shop({ "spec/cart_spec.rb": "" });
    data(root, "work", "mark", "src/cart", "--value", "aligned", "--file", "spec");
    expect(read(root, "src/cart/.aide")).toContain("alignment: aligned");
  });

  test("paths start from the working folder, and else from the root", () => {
    const src = join(shop({ "lib/index.js": "" }), "src");
    expect(data(src, "discover", "cart").module).toBe("src/cart");
    expect(data(src, "discover", "src/cart").module).toBe("src/cart");
    expect(data(src, "scaffold", "pay", "intent").created).toEqual(["src/pay/.aide"]);
    expect(data(src, "scaffold", "lib", "intent").created).toEqual(["lib/.aide"]);
  });

  test("so do tests and reports", () => {
    const cart = join(shop(), "src/cart");
    const { promises } = data(cart, "anchor", "bind", ".", "desired[0]", "cart.test.js::sums");
    expect(promises[0].tests).toEqual(["src/cart/cart.test.js::sums"]);
    const report = '<testsuite><testcase file="src/cart/cart.test.js" name="sums"/></testsuite>';
    write(cart, { "a.xml": report, "b.xml": report });
    expect(data(cart, "anchor", "record", "a.xml", "b.xml").reports).toEqual(["src/cart/a.xml", "src/cart/b.xml"]);
  });
});

test("a reader that closes the pipe early causes no error", async () => {
  const root = shop({ "src/cart/plan.aide": "A line of the plan.\n".repeat(50_000) });
  const child = spawn(process.execPath, [bin, "read", "src/cart/plan.aide", "all"], { cwd: root });
  const errors = child.stderr.toArray();
  child.stdout.once("data", () => child.stdout.destroy());
  expect([(await once(child, "close"))[0], (await errors).join("")]).toEqual([0, ""]);
});
