import { type Declaration, MAX_NESTING, memberPath, type SymbolKind } from "../../language.js";
import { words } from "../../syntax/spelling.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../../syntax/tree.js";
import { bareValue, dottedName, nameOf, requiredModule } from "./literals.js";

const KINDS = new Map<string, SymbolKind>([
  ["function_declaration", "function"],
  ["generator_function_declaration", "function"],
  ["function_signature", "function"],
  ["function_expression", "function"],
  ["generator_function", "function"],
  ["arrow_function", "arrow"],
  ["class_declaration", "class"],
  ["abstract_class_declaration", "class"],
  ["class", "class"],
  ["interface_declaration", "interface"],
  ["type_alias_declaration", "type-alias"],
  ["enum_declaration", "enum"],
  ["internal_module", "namespace"],
  ["module", "namespace"],
]);
const METHODS = words("method_definition method_signature abstract_method_signature");
const CALLABLES = words("arrow_function function_expression generator_function");

type Scope = { parent?: string; ambient: boolean; depth: number };
type Found = Pick<Declaration, "name" | "nodes" | "at" | "exported">;

/** A member is marked as exported if its owner offers it, whether or not the owner is itself exported. */
export function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  readBlock(tree.root, { ambient: false, depth: 0 }, found);
  return found;
}

/** In ambient code every declaration is exported, unless the block has an export list or assignment. */
export function exportsEverything(block: SyntaxNode): boolean {
  return !block.all("export_statement").some((statement) => !statement.get("declaration"));
}

/** `name` for `exports.name` and `module.exports.name`, "default" for `module.exports` itself. */
export function commonJsName(target: SyntaxNode | undefined): string | undefined {
  const name = dottedName(target) ?? "";
  return name === "module.exports" ? "default" : /^(?:module\.)?exports\.([^.]+)$/.exec(name)?.[1];
}

function readBlock(block: SyntaxNode, scope: Scope, found: Declaration[]): void {
  const implicit = scope.ambient && exportsEverything(block);
  for (const statement of statementsOf(block)) {
    const isExport = statement.type === "export_statement";
    const exported = isExport || implicit;
    let node = isExport ? (statement.get("declaration") ?? assignedValue(statement)) : statement;
    const ambient = scope.ambient || node?.type === "ambient_declaration";
    if (node?.type === "ambient_declaration" || node?.type === "expression_statement") node = node.parts[0];
    if (!node?.named) continue;
    const nodes = [statement];
    if (node.type === "lexical_declaration" || node.type === "variable_declaration") {
      readVariables(node, nodes, exported, scope, found);
    } else if (node.type === "assignment_expression" && !scope.parent) {
      readAssignment(node, nodes, scope, found);
    } else if (KINDS.has(node.type) || (isExport && !statement.get("declaration") && node.type !== "identifier")) {
      const at = node.get("name") ?? node;
      const name = at === node ? "default" : nameOf(at);
      if (at !== node || isExport) add(node, { name, nodes, at, exported }, { ...scope, ambient }, found);
    }
  }
}

/** The expression of `export default x` or `export = x`. */
export function assignedValue(statement: SyntaxNode): SyntaxNode | undefined {
  return bareValue(statement.get("value") ?? statement.find("=")?.next);
}

function readVariables(
  list: SyntaxNode,
  whole: SyntaxNode[],
  exported: boolean,
  scope: Scope,
  found: Declaration[],
): void {
  const declarators = list.all("variable_declarator");
  for (const declarator of declarators) {
    const value = bareValue(declarator.get("value"));
    if (!exported && requiredModule(value) !== undefined) continue;
    const nodes = declarators.length === 1 ? whole : [declarator];
    const target = declarator.get("name");
    for (const at of boundNames(target)) {
      add(at === target ? value : undefined, { name: at.text, nodes, at, exported }, scope, found);
    }
  }
}

function boundNames(pattern: SyntaxNode | undefined): SyntaxNode[] {
  const names: SyntaxNode[] = [];
  const pending = pattern ? [pattern] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === "identifier" || node.type === "shorthand_property_identifier_pattern") names.push(node);
    for (const part of node.parts.reverse()) if (part.field !== "key" && part.field !== "right") pending.push(part);
  }
  return names;
}

function readAssignment(assignment: SyntaxNode, nodes: SyntaxNode[], scope: Scope, found: Declaration[]): void {
  const at = assignment.get("left");
  let value = bareValue(assignment.get("right"));
  while (value?.type === "assignment_expression") value = bareValue(value.get("right"));
  if (!at || !value || value.type === "identifier" || requiredModule(value) !== undefined) return;
  const name = commonJsName(at);
  const [, owner, method] = /^([^.]+)\.prototype\.([^.]+)$/.exec(dottedName(at) ?? "") ?? [];
  if (method && CALLABLES.has(value.type)) {
    found.push({ name: method, kind: "method", nodes, at, body: value.get("body"), exported: true, parent: owner });
  } else if (name === "default" && value.type === "object") {
    for (const member of value.all("pair", "method_definition")) {
      const key = member.get("key") ?? member.get("name");
      const inner = bareValue(member.get("value")) ?? member;
      if (!key || inner.type === "identifier" || requiredModule(inner) !== undefined) continue;
      add(inner, { name: nameOf(key), nodes: [member], at: key, exported: true }, scope, found);
    }
  } else if (name && !/^(?:void 0|undefined)$/.test(value.text)) {
    const own = name === "default" ? value.get("name")?.text : undefined;
    add(value, { name: own ?? name, nodes, at, exported: true }, scope, found);
  }
}

function add(value: SyntaxNode | undefined, what: Found, scope: Scope, found: Declaration[]): void {
  const kind = value?.type === "method_definition" ? "function" : (KINDS.get(value?.type ?? "") ?? "variable");
  const body = kind === "variable" && value?.type === "object" ? value : value?.get("body");
  // `namespace A.B {}` declares A.
  const [name = what.name] = kind === "namespace" && what.at.type !== "string" ? what.name.split(".") : [];
  found.push({ ...what, name, kind, body, parent: scope.parent });
  if (!body || scope.depth >= MAX_NESTING) return;
  const parent = memberPath(scope.parent, what.name);
  if (kind === "namespace") {
    readBlock(body, { parent, ambient: scope.ambient, depth: scope.depth + 1 }, found);
  } else if (kind === "class" || kind === "interface" || kind === "variable") {
    readMethods(body, parent, found);
  }
}

function readMethods(body: SyntaxNode, parent: string, found: Declaration[]): void {
  for (const member of statementsOf(body)) {
    const at = member.get("name") ?? member.get("property") ?? member.get("key");
    const value = bareValue(member.get("value"));
    if (!at || !(METHODS.has(member.type) || CALLABLES.has(value?.type ?? ""))) continue;
    const nodes = [member];
    for (let before = member.previous; before?.type === "decorator"; before = before.previous) nodes.push(before);
    const hidden = at.text.startsWith("#") || member.find("accessibility_modifier")?.text === "private";
    const exported = !hidden;
    const name = nameOf(at);
    found.push({
      name,
      kind: "method",
      nodes: nodes.reverse(),
      at,
      body: (value ?? member).get("body"),
      exported,
      parent,
    });
  }
}
