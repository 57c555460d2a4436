import { describe, expect, it } from "vitest";
import { factsOfBytes } from "../../src/code/facts.js";

const FUNCTIONS = {
  js: (body) => `export function f() {\n${body}\n}`,
  py: (body) => `def f():\n    pass\n    ${body}\n`,
  go: (body) => `package p\nfunc f() {\n${body}\n}`,
  rs: (body) => `fn f() {\n${body};\n}`,
  java: (body) => `class A { void f() {\n${body};\n} }`,
};
const shapeOf = async (kind, body) => (await factsOfBytes(`a.${kind}`, Buffer.from(FUNCTIONS[kind](body)))).shape;

describe("a file's shape", () => {
  it.each([
    ["js", 'p.option("--NAME <n>", "HELP")'],
    ["js", 'p.requiredOption("-x", "--NAME", "HELP")'],
    ["js", 'p.addOption(new Option("--NAME", "HELP"))'],
    ["js", 'p.command("NAME").description("HELP")'],
    ["js", 'yargs.options({ NAME: { describe: "HELP" } })'],
    ["js", 'parseArgs({ args, options: { NAME: { type: "HELP" } } })'],
    ["py", 'p.add_argument("-x", "--NAME", help="HELP")'],
    ["py", 'sub.add_parser("NAME", help="HELP")'],
    ["go", 'flag.Bool("NAME", false, "HELP")'],
    ["go", 'cmd.PersistentFlags().StringVar(&x, "NAME", "", "HELP")'],
    ["rs", 'Arg::new("x").long("NAME").help("HELP")'],
    ["java", 'options.addOption("NAME", "HELP")'],
  ])("in %s holds the name and not the help of %s", async (kind, call) => {
    const shape = await shapeOf(kind, call);
    expect(await shapeOf(kind, call.replace("NAME", "other"))).not.toBe(shape);
    expect(await shapeOf(kind, call.replace("HELP", "other"))).toBe(shape);
  });

  it("does not hold the order or the quotes of options, or a call that only looks like one", async () => {
    expect(await shapeOf("js", "p.option('--b')\n  .option(`--a`)")).toBe(
      await shapeOf("js", 'p.option("--a").option("--b")'),
    );
    expect(await shapeOf("go", 'slog.String("a", x)')).toBe(await shapeOf("go", ""));
  });
});
