import type { SyntaxNode } from "../../syntax/tree.js";
import { type Binding, leavesOf, namesIn } from "../../test-code/bindings.js";
import type { TestStyle } from "../../test-code/style.js";

const LOCAL_DECLARATION =
  /^(?:lexical|variable|function|generator_function|class|type_alias|interface|enum)_declaration$/;

export const testStyle: TestStyle = {
  runnerCalls: [],
  testsAreCalls: true,
  listedIn,
  hoistedBy,
  ownersOf: (statement) => /^(?:module\.)?exports\.(\w+)$/.exec(statement.parts[0]?.get("left")?.text ?? "")?.slice(1),
  // Vitest lifts a mock to the top of its file.
  isLifted: (node) => node.type === "call_expression" && node.get("function")?.text === "vi.mock",
};

/** The entries of a list of exports, or of a destructuring. */
function listedIn(statement: SyntaxNode): Binding[] | undefined {
  const [first, second] = statement.parts;
  const target = first?.get("left")?.text;
  const exported = first?.type === "export_clause" ? first : target === "module.exports" && first?.get("right");
  if (exported && /^(?:export_clause|object)$/.test(exported.type))
    return exported.parts.map((node) => ({ node, local: namesIn(node), original: [] }));
  const pattern = first?.type === "variable_declarator" && !second ? first.get("name") : undefined;
  if (pattern?.type !== "object_pattern") return undefined;
  return pattern.parts.map((node) => ({ node, local: namesIn(node), original: namesIn(node) }));
}

function hoistedBy(statement: SyntaxNode): string[] | undefined {
  if (!LOCAL_DECLARATION.test(statement.type)) return undefined;
  const targets = [statement, ...statement.all("variable_declarator")].flatMap((node) => node.get("name") ?? []);
  return targets.flatMap((target) => leavesOf(target).flatMap(({ named, text }) => (named ? text : [])));
}
