import fc from "fast-check";
import { expect, it } from "vitest";
import { factsOfBytes } from "../../src/code/facts.js";

const facts = (path, text) => factsOfBytes(path, Buffer.from(text));

it.each([
  ["a.ts", 'import "./b.js"; const a = "data/a.json", b = "no such file.", c = "docs";', ["data/a.json"]],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: source text
  ["a.js", "readFileSync(`${root}/data/a.csv`); // 'b.csv'", ["/data/a.csv"]],
  ["a.py", 'Path(__file__).parent / "data" / f"a.sql"', ["data", "a.sql", "data/a.sql"]],
  ["a.go", 'package a\nvar a = filepath.Join("..", `data`)', ["data", "../data"]],
  ["a.rs", 'fn a() { read(r#"data/a.txt"#); }', ["data/a.txt"]],
  ["a.rb", "File.read('data/a.yml')", ["data/a.yml"]],
])("finds the paths in the strings of %s", async (path, text, quoted) => {
  expect((await facts(path, text)).quoted).toEqual(quoted);
});

it("finds a component's imports on their lines, whatever markup is around its script", async () => {
  const markup = fc.array(fc.constantFrom("<p>", "</p>", "it's", '"', "\n", "{a}", "import x from 'no'", "---", "é"));
  await fc.assert(
    fc.asyncProperty(markup, markup, fc.constantFrom("vue", "svelte"), async (before, after, kind) => {
      const start = before.join("");
      const text = `${start}<script lang="ts">\nimport type { A } from "./a";\n</script>${after.join("")}`;
      expect((await facts(`A.${kind}`, text)).imports).toEqual([
        { specifier: "./a", line: start.split("\n").length + 1 },
      ]);
    }),
    { numRuns: 60 },
  );
});
