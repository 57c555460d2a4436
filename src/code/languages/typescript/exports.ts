import { type Declaration, type Export, WHOLE_MODULE } from "../../language.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../../syntax/tree.js";
import { assignedValue, commonJsName, exportsEverything } from "./declarations.js";
import { argumentsOf, bareValue, dottedName, nameOf, requiredModule, stringValue } from "./literals.js";

type Origin = Pick<Export, "local" | "from">;

export function exportsOf(tree: SyntaxTree, declarations: Declaration[], path: string): Export[] {
  const statements = statementsOf(tree.root);
  const imported = importedNames(statements);
  const found: Export[] = [];
  const offer = (name: string, origin: Origin, node: SyntaxNode): void => {
    const source = origin.from === undefined ? imported.get(origin.local) : undefined;
    found.push({ name, ...(source ?? origin), line: tree.lineOf(node.start) });
  };

  const everything = /\.d\.[cm]?ts$/.test(path) && exportsEverything(tree.root);
  for (const { name, parent, exported, nodes, at } of declarations) {
    if (parent || !(exported || everything) || at.type === "string") continue;
    const statement = nodes[0]?.type === "export_statement" ? nodes[0] : undefined;
    const whole = statement?.find("=") || dottedName(at) === "module.exports";
    offer(whole ? WHOLE_MODULE : statement?.find("default") ? "default" : name, { local: name }, at);
  }
  for (const statement of statements) {
    if (statement.type === "export_statement") readExport(statement, offer);
    else if (statement.type === "expression_statement") readCommonJs(statement.parts[0], offer);
  }
  // `export = ns` and `declare module "name" {}` offer the members of their block.
  const blocks = new Set(found.filter(({ name }) => name === WHOLE_MODULE).map(({ local }) => local));
  if (found.length === 0) for (const { name, at } of declarations) if (at.type === "string") blocks.add(name);
  for (const { name, parent, kind, exported, at } of declarations) {
    if (parent && blocks.has(parent) && exported && kind !== "method") offer(name, { local: `${parent}.${name}` }, at);
  }
  for (const { name, parent, body, kind } of declarations) {
    if (kind !== "namespace" || !blocks.has(name) || parent) continue;
    for (const statement of body?.all("export_statement") ?? []) readExport(statement, offer);
  }
  return found;
}

type Offer = (name: string, origin: Origin, node: SyntaxNode) => void;

function readExport(statement: SyntaxNode, offer: Offer): void {
  const from = stringValue(statement.get("source"));
  const alias = statement.find("namespace_export")?.children.at(-1);
  const value = assignedValue(statement);
  const renamed =
    statement.get("declaration")?.type === "import_alias" ? statement.get("declaration")?.parts : undefined;
  if (alias) offer(nameOf(alias), { local: "*", from }, alias);
  else if (statement.find("*")) offer("*", { local: "*", from }, statement);
  else if (renamed?.[0] && renamed[1]) offer(renamed[0].text, { local: renamed[1].text }, statement);
  else if (value?.type === "identifier") {
    offer(statement.find("=") ? WHOLE_MODULE : "default", { local: value.text }, statement);
  }
  for (const specifier of statement.find("export_clause")?.parts ?? []) {
    const local = specifier.get("name");
    if (local) offer(nameOf(specifier.get("alias") ?? local), { local: nameOf(local), from }, specifier);
  }
}

function originOf(value: SyntaxNode | undefined): Origin | undefined {
  if (value?.type === "identifier" || value?.type === "shorthand_property_identifier") return { local: value.text };
  const from = requiredModule(value);
  return from === undefined ? undefined : { local: "*", from };
}

function readCommonJs(expression: SyntaxNode | undefined, offer: Offer): void {
  if (expression?.type === "call_expression") {
    // What compilers write for `export { a } from` and `export * from`.
    const callee = dottedName(expression.get("function")) ?? "";
    const [first, second] = argumentsOf(expression);
    const name = callee === "Object.defineProperty" && first?.text === "exports" ? stringValue(second) : undefined;
    const from = callee.endsWith("__exportStar") ? requiredModule(first) : undefined;
    if (name && name !== "__esModule") offer(name, { local: name }, expression);
    if (from) offer("*", { local: "*", from }, expression);
  }
  if (expression?.type !== "assignment_expression") return;
  const name = commonJsName(expression.get("left"));
  const whole = dottedName(expression.get("left")) === "module.exports";
  let value = bareValue(expression.get("right"));
  while (value?.type === "assignment_expression") value = bareValue(value.get("right"));
  const origin = originOf(value);
  if (name && origin) offer(whole ? WHOLE_MODULE : name, origin, expression);
  if (!whole || value?.type !== "object") return;
  for (const member of value.parts) {
    const spread = member.type === "spread_element";
    const inner = originOf(spread ? member.parts[0] : (member.get("value") ?? member));
    if (inner) offer(spread ? "*" : nameOf(member.get("key") ?? member), inner, member);
  }
}

function importedNames(statements: SyntaxNode[]): Map<string, Origin> {
  const names = new Map<string, Origin>();
  const bind = (name: SyntaxNode | undefined, local: string, from: string | undefined): void => {
    if (name && from !== undefined) names.set(name.text, { local, from });
  };
  for (const statement of statements) {
    const from = stringValue(statement.get("source"));
    const clause = statement.find("import_clause");
    bind(clause?.find("identifier"), "default", from);
    bind(clause?.find("namespace_import")?.find("identifier"), "*", from);
    for (const specifier of clause?.find("named_imports")?.parts ?? []) {
      const name = specifier.get("name");
      if (name) bind(specifier.get("alias") ?? name, nameOf(name), from);
    }
    const legacy = statement.find("import_require_clause");
    bind(legacy?.find("identifier"), "*", stringValue(legacy?.get("source")));
    for (const declarator of statement.all("variable_declarator")) {
      const required = requiredModule(declarator.get("value"));
      const target = declarator.get("name");
      if (target?.type === "identifier") bind(target, "*", required);
      for (const part of target?.parts ?? [])
        bind(part.get("value") ?? part, nameOf(part.get("key") ?? part), required);
    }
  }
  return names;
}
