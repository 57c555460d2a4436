import type { Taken } from "../../language.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";
import { argumentsOf, dottedName, nameOf, stringValue } from "./literals.js";

type Binding = Pick<Taken, "name" | "local">;

/** A module that a test only mocks is the one thing that it does not test. */
const LOADER = /^(?:import|require|require\.resolve|import\.meta\.resolve|\w+\.(?:import|require)Actual)$/;

export function takenNames(tree: SyntaxTree): Taken[] {
  const taken: Taken[] = [];
  const take = (source: SyntaxNode | undefined, bindings: Binding[]): void => {
    const specifier = stringValue(source);
    if (!source || specifier === undefined) return;
    const line = tree.lineOf(source.start);
    for (const binding of bindings.length > 0 ? bindings : [{ name: "*" }]) taken.push({ specifier, line, ...binding });
  };
  for (const node of tree.nodes) {
    if (node.field === "source" && node.parent) take(node, listedIn(node.parent));
    else if (node.type === "call_expression" && LOADER.test(dottedName(node.get("function")) ?? ""))
      take(argumentsOf(node)[0], assignedFrom(node));
  }
  return taken;
}

function listedIn(statement: SyntaxNode): Binding[] {
  const clause = statement.find("import_clause");
  const listed = (clause?.find("named_imports") ?? statement.find("export_clause"))?.parts ?? [];
  const [main, whole] = [clause?.find("identifier"), clause?.find("namespace_import")?.find("identifier")];
  return [
    ...listed.map((each) => ({ name: nameOf(each.get("name") ?? each), local: each.parts.at(-1)?.text })),
    ...(main ? [{ name: "default", local: main.text }] : []),
    ...(whole ? [{ name: "*", local: whole.text }] : []),
  ];
}

function assignedFrom(call: SyntaxNode): Binding[] {
  const holder = call.parent?.type === "await_expression" ? call.parent.parent : call.parent;
  const target = holder?.type === "variable_declarator" ? holder.get("name") : undefined;
  if (target?.type === "identifier") return [{ name: "*", local: target.text }];
  return (target?.type === "object_pattern" ? target.parts : []).map((part) => ({
    name: part.type === "rest_pattern" ? "*" : nameOf(part.get("key") ?? part.get("left") ?? part),
    local: (part.get("value") ?? part.get("left") ?? part).text,
  }));
}
