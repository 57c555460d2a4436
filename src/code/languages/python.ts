import { nameOf } from "../../text/paths.js";
import {
  type Declaration,
  type Export,
  type ImportFact,
  type Language,
  type Links,
  MAX_NESTING,
  memberPath,
} from "../language.js";
import { words } from "../syntax/spelling.js";
import { TestList } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { faults } from "./python/faults.js";
import { dedent, format, isDocstring, stringBody } from "./python/format.js";
import { testStyle } from "./python/test-style.js";

/** Statements whose blocks still declare names in the scope round them. */
const BRANCHES = words(`if_statement elif_clause else_clause try_statement except_clause finally_clause
  with_statement block`);
const OPAQUE_MODULES = /^(?:subprocess|runpy|pkgutil|imp|pexpect|sh|plumbum|ctypes|cffi|django)(?:\.|$)/;
const OPAQUE_CALLS =
  /^(?:__import__|exec|eval|os\.(?:system|popen|exec\w+|spawn\w+|posix_spawnp?)|(?:asyncio\.)?create_subprocess_\w+|(?:importlib\.)?import_module|(?:importlib\.)?(?:util\.)?(?:spec_from_\w+|find_spec)|(?:[\w.]+\.)?SourceFileLoader)$/;
/** Calls whose first argument is a dotted path that they import. */
const IMPORTING_CALLS = /^(?:(?:\w+\.){0,2}patch|pytest\.importorskip|monkeypatch\.setattr)$/;

export const python: Language = {
  id: "python",
  family: "python",
  interpreted: true,
  extensions: [".py", ".pyi"],
  format,
  declarations,
  links,
  importStyle: { passesOn: (_, path) => nameOf(path) === "__init__.py" },
  testStyle,
  tests,
  faults,
  exports: exportsOf,
};

function scopeStatements(block: SyntaxNode | undefined, depth = 0): SyntaxNode[] {
  return statementsOf(block).flatMap((statement) => {
    if (!BRANCHES.has(statement.type)) return [statement];
    const isScript = statement.get("condition")?.text.includes("__main__");
    return depth < MAX_NESTING && !isScript ? scopeStatements(statement, depth + 1) : [];
  });
}

function declarations(tree: SyntaxTree): Declaration[] {
  const listed = listedNames(tree)?.names;
  const found: Declaration[] = [];
  const read = (block: SyntaxNode | undefined, owner: Declaration | undefined, depth: number): void => {
    const parent = owner && memberPath(owner.parent, owner.name);
    for (const statement of scopeStatements(block)) {
      const node = statement.get("definition") ?? statement;
      const declare = (at: SyntaxNode, kind: Declaration["kind"], body?: SyntaxNode): Declaration => {
        const name = at.text;
        const exported = owner ? owner.exported && !/^_(?!_\w+__$)/.test(name) : (listed?.has(name) ?? name[0] !== "_");
        const first = body?.children[0]?.children[0];
        const doc = first?.type === "string" && isDocstring(first) ? dedent(stringBody(first)) : undefined;
        const declaration = { name, kind, nodes: [statement], at, body, exported, parent, doc };
        found.push(declaration);
        return declaration;
      };
      const [name, body] = [node.get("name"), node.get("body")];
      if (name && node.type === "function_definition") declare(name, owner ? "method" : "function", body);
      else if (name && node.type === "class_definition") {
        const declared = declare(name, "class", body);
        if (depth < MAX_NESTING) read(body, declared, depth + 1);
      } else if (node.type === "type_alias_statement") {
        const left = node.get("left")?.parts[0];
        if (left) declare(left.find("identifier") ?? left, "type-alias");
      } else if (!owner && node.type === "expression_statement") {
        for (let link = node.parts[0]; link?.type === "assignment"; link = link.get("right")) {
          const left = link.get("left");
          const targets = left?.type === "identifier" ? [left] : /pattern/.test(left?.type ?? "") ? left?.parts : [];
          for (const target of targets ?? []) if (target.type === "identifier") declare(target, "variable");
        }
      }
    }
  };
  read(tree.root, undefined, 0);
  return found;
}

/** What `__all__` lists, and whether it also takes names from somewhere that cannot be read. */
function listedNames(tree: SyntaxTree): { names: Set<string>; open: boolean } | undefined {
  let listed: { names: Set<string>; open: boolean } | undefined;
  for (const statement of scopeStatements(tree.root)) {
    const node = statement.type === "expression_statement" ? statement.parts[0] : undefined;
    const grows = /^__all__\.(?:extend|append)$/.test(node?.get("function")?.text ?? "");
    if (!node || (!grows && node.get("left")?.text !== "__all__")) continue;
    listed ??= { names: new Set(), open: false };
    const pending =
      (grows ? node.get("arguments")?.parts : node.children.filter((child) => child.field === "right")) ?? [];
    for (const value of pending) {
      if (value.type === "string") listed.names.add(stringBody(value));
      else if (!/^(?:list|tuple|expression_list|parenthesized_expression|binary_operator)$/.test(value.type)) {
        listed.open = true;
      } else for (const part of value.parts) pending.push(part);
    }
  }
  return listed;
}

function importedName(node: SyntaxNode): string {
  return (node.get("name") ?? node).text.replace(/[\s\\]/g, "");
}

function namesOf(statement: SyntaxNode): SyntaxNode[] {
  return statement.children.filter((child) => child.field === "name");
}

function exportsOf(tree: SyntaxTree, declared: Declaration[]): Export[] {
  const listed = listedNames(tree);
  const found: Export[] = declared
    .filter(({ exported, parent }) => exported && !parent)
    .map(({ name, at }) => ({ name, local: name, line: tree.lineOf(at.start) }));
  const starred: { from: string; line: number }[] = [];
  for (const statement of scopeStatements(tree.root)) {
    const source = statement.get("module_name");
    if (!source) continue;
    const from = importedName(source);
    const line = tree.lineOf(statement.start);
    if (statement.find("wildcard_import")) {
      starred.push({ from, line });
      if (!listed || listed.open) found.push({ name: "*", local: "*", from, line, incidental: !listed });
    }
    for (const entry of namesOf(statement)) {
      const local = importedName(entry);
      const name = entry.get("alias")?.text ?? local;
      if (listed ? listed.names.has(name) : name[0] !== "_")
        found.push({ name, local, from, line, incidental: !listed });
    }
  }
  // The rest of `__all__` came with a star, or names a submodule that nothing has imported.
  const known = new Set(found.map((entry) => entry.name));
  for (const name of listed?.names ?? []) {
    if (known.has(name)) continue;
    for (const source of [...starred.slice(0, 100), { from: ".", line: 1 }])
      found.push({ name, local: name, ...source });
  }
  return found;
}

function links(tree: SyntaxTree): Links {
  const imports: ImportFact[] = [];
  let opaque = false;
  const add = (specifier: string, node: SyntaxNode, names?: string[]): void => {
    imports.push({ specifier, line: tree.lineOf(node.start), ...(names && { names }) });
    const loadsCode = /^importlib(?!\.(?:metadata|resources))\b/.test(specifier) && !names?.every(isDataReader);
    if (loadsCode || OPAQUE_MODULES.test(specifier)) opaque = true;
    if (specifier === "os" && names?.some((name) => OPAQUE_CALLS.test(`os.${name}`))) opaque = true;
  };
  for (const node of tree.nodes) {
    if (node.type === "import_statement") {
      for (const entry of namesOf(node)) add(importedName(entry), node);
    } else if (node.type === "import_from_statement") {
      const names = node.find("wildcard_import") ? ["*"] : namesOf(node).map(importedName);
      add(importedName(node.get("module_name") ?? node), node, names);
    } else if (node.type === "call") {
      const callee = node.get("function");
      const name = callee && callee.end - callee.start < 80 ? callee.text : "";
      const first = node.get("arguments")?.parts[0];
      const path = first?.type === "string" ? stringBody(first) : "";
      if (OPAQUE_CALLS.test(name)) opaque = true;
      else if (IMPORTING_CALLS.test(name) && /^[a-zA-Z_][\w.]*$/.test(path)) {
        imports.push({ specifier: path, line: tree.lineOf(node.start), kind: "mock" });
      }
    } else if (node.type === "assignment" && node.get("left")?.text === "pytest_plugins") {
      const value = node.get("right");
      for (const entry of value?.type === "string" ? [value] : (value?.parts ?? [])) {
        if (entry.type === "string") add(stringBody(entry), node);
        else opaque = true;
      }
    } else if (node.type === "import" && node.parent?.type === "ERROR") opaque = true;
  }
  return { imports, opaque };
}

function isDataReader(name: string): boolean {
  return name === "metadata" || name === "resources";
}

/** How many values `@pytest.mark.parametrize("n", [1, 2])` lists. One, for any other decorator. */
function listedCases(decorator: SyntaxNode): number {
  const call = decorator.find("call");
  const values = /\bparametrize$/.test(call?.get("function")?.text ?? "")
    ? call?.get("arguments")?.parts[1]
    : undefined;
  const listed = values?.type === "list" || values?.type === "tuple" ? values.parts : [];
  return Math.max(listed.filter((value) => value.type !== "list_splat").length, 1);
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  const read = (block: SyntaxNode | undefined, depth: number): void => {
    for (const statement of scopeStatements(block)) {
      const node = statement.get("definition") ?? statement;
      const name = node.get("name")?.text ?? "";
      if (node.type === "class_definition" && depth < MAX_NESTING) {
        if (!/Test/.test(`${name} ${node.get("superclasses")?.text ?? ""}`)) continue;
        list.suite(node, { name });
        read(node.get("body"), depth + 1);
      } else if (node.type === "function_definition" && name.startsWith("test")) {
        const isFixture = statement.all("decorator").some((decorator) => /^@(?:\w+\.)?fixture\b/.test(decorator.text));
        const cases = statement.all("decorator").reduce((product, decorator) => product * listedCases(decorator), 1);
        if (!isFixture) list.test(node, cases > 1 ? { name, cases } : { name });
      }
    }
  };
  read(tree.root, 0);
  return list;
}
