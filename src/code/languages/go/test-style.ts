import type { TestStyle } from "../../test-code/style.js";

export const testStyle: TestStyle = {
  runnerCalls: [/^(?:init|TestMain)$/],
  // It only has the compiler check that a type fits an interface.
  inert: /^var _ [^=]*= ?(?:&?[\w.]+(?:\{\})?|\(\*[\w.]+\)\(nil\)|new\([\w.]+\))$/,
  // A package is called by the end of its path, give or take a version or a prefix.
  importedAs(usual) {
    const { node } = usual;
    if (node.type !== "import_spec") return usual;
    const alias = node.get("name")?.text;
    const guessed = (node.get("path")?.text ?? "").split("/").slice(-2).join(" ").match(/\w+/g) ?? [];
    return { node, local: alias === "_" || alias === "." ? undefined : alias ? [alias] : guessed, original: [] };
  },
  qualified: { member: /^(?:selector_expression|qualified_type)$/ },
  // A method serves whoever names its type, since the code under test may be what calls it.
  ownersOf: (statement, declarations) =>
    statement.type === "method_declaration" ? declarations.flatMap(({ parent }) => parent ?? []) : undefined,
};
