// Turns statements of a syntax tree into pieces.
import { Groups } from "../../text/groups.js";
import { shortHash } from "../../text/hash.js";
import type { Declaration, Language } from "../language.js";
import { printOf } from "../syntax/fingerprint.js";
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import { bindingsIn, isImport, leavesOf } from "./bindings.js";
import { isCalledByRunner, type Piece, type Range } from "./model.js";
import { qualifiersIn } from "./qualifiers.js";

const NAME = /identifier$/;
const MEMBER = /^(?:property|field)_identifier$/;
const LOCAL_DECLARATION =
  /^(?:lexical|variable|function|generator_function|class|type_alias|interface|enum)_declaration$/;
const MARKED_FOR_RUNNER = /autouse|hookimpl|Before|After|Rule|Mock|Extension|ctor/;
const TAMPERS = /^(?:(?:do)?mock|spy|stub|patch|extend$|definePropert|useFake)/i;
const FIXTURE_NAME = /fixture\([\s\S]*\bname ?= ?["'](\w+)/;
const HOOK = /^(?:before|after)(?:Each|All)?$/;
/** What is assigned to it belongs to the module itself. */
const OWN_TARGET = /^(?:module\.)?exports\b|\.prototype\b/;
/** Statements that do nothing when a runner loads the file. */
const INERT =
  /^from __future__ import |^if __name__ ?== ?["']__main__["']:(?:.*\n[ \t\n])*.*$|^var _ [^=]*= ?(?:&?[\w.]+(?:\{\})?|\(\*[\w.]+\)\(nil\)|new\([\w.]+\))$/;
const NO_HOLES: ReadonlySet<SyntaxNode> = new Set();

export class Pieces {
  private readonly declared = new Groups<SyntaxNode, Declaration>();
  /** The strings that name a module. Where a module has moved, they change and the test does not. */
  private readonly specifiers = new Set<SyntaxNode>();
  private readonly qualifiers: ReadonlySet<SyntaxNode>;

  constructor(
    private readonly language: Language,
    private readonly tree: SyntaxTree,
  ) {
    for (const declaration of language.declarations(tree)) {
      for (const node of declaration.nodes) this.declared.add(node, declaration);
    }
    this.qualifiers = qualifiersIn(language, tree);
    const named = new Set(language.links(tree).imports.map(({ line, specifier }) => `${line} ${specifier}`));
    for (const node of tree.nodes) {
      if (node.type === "string" && named.has(`${tree.lineOf(node.start)} ${node.text.slice(1, -1)}`))
        this.specifiers.add(node);
    }
  }

  /** Some sibling nodes, less the `holes` in them. */
  of(nodes: readonly SyntaxNode[], holes = NO_HOLES): Piece {
    const inner = this.within(nodes, holes);
    const modules = inner.filter((node) => this.specifiers.has(node));
    // An expression is the same statement with or without its `;`.
    const [only] = nodes.length === 1 && nodes[0]?.type === "expression_statement" ? nodes[0].parts : [];
    const printLess = (more: SyntaxNode[]): string =>
      printOf(this.tree, this.language.format, only ? [only] : nodes, new Set([...holes, ...modules, ...more]));
    const dotted = inner.filter((node) => this.qualifiers.has(node)).sort((a, b) => a.start - b.start);
    return {
      print: printLess([]),
      qualified:
        dotted.length > 0
          ? { names: dotted.map(({ text }) => text.replace(/["'\s]/g, "")), print: printLess(dotted) }
          : undefined,
      lines: this.linesOf(nodes),
      names: [...new Set(inner.flatMap(nameUsedBy))],
      from:
        [...modules, ...inner.filter(loadsModule)].map(({ text }) => text.replace(/["'\s]/g, "")).join(" ") ||
        undefined,
    };
  }

  /** A statement that stands between tests. */
  between(nodes: readonly SyntaxNode[]): Piece[] {
    const statement = nodes.at(-1) as SyntaxNode;
    if (INERT.test(statement.text)) return [];
    const bindings = bindingsIn(statement);
    if (!bindings)
      return [{ ...this.of(nodes), declares: this.declaredBy(nodes), tampers: this.tampers(nodes) || undefined }];
    const entries = new Set(bindings.map(({ node }) => node));
    if (!isImport(statement)) {
      const rest = this.of(nodes, new Set([...entries].flatMap((node) => node.parent ?? [])));
      return bindings.map(({ node, local, original }) => {
        const own = this.of([node]);
        const names = [...rest.names, ...own.names, ...original];
        return {
          ...rest,
          print: shortHash(rest.print + own.print),
          names,
          declares: local,
          ...(rest.from && { imported: true as const }),
        };
      });
    }
    const spell = (leaves: SyntaxNode[]): string =>
      leaves
        .flatMap(({ text }) => (/[\w.*]/.test(text) && text !== "type" ? text.replace(/["'`]/g, "") : []))
        .join(" ");
    const source = spell(leavesOf(statement, entries));
    return bindings.map(({ node, local, original }) => ({
      print: shortHash([node.type === "identifier", ...original, ...(local?.slice(-1) ?? [])].join()),
      qualified:
        this.language.family === "script"
          ? undefined
          : { names: [[...original, ...(local?.slice(-1) ?? [])].join(".")], print: "import" },
      lines: this.linesOf([node.type === "import_spec" ? node : statement]),
      names: original,
      from: `${source} ${spell(leavesOf(node))}`,
      declares: local,
      imported: true,
    }));
  }

  /** The names that a script's statement declares in its own block. */
  hoistedBy(statement: SyntaxNode): string[] | undefined {
    if (this.language.family !== "script" || !LOCAL_DECLARATION.test(statement.type)) return undefined;
    const targets = [statement, ...statement.all("variable_declarator")].flatMap((node) => node.get("name") ?? []);
    return targets.flatMap((target) => leavesOf(target).flatMap(({ named, text }) => (named ? text : [])));
  }

  linesOf(nodes: readonly SyntaxNode[]): Range {
    const { start } = nodes[0] as SyntaxNode;
    return [this.tree.lineOf(start), this.tree.lineOf(Math.max(start, (nodes.at(-1) as SyntaxNode).end - 1))];
  }

  /** Nothing, if it has an effect on tests that never name it. */
  private declaredBy(nodes: readonly SyntaxNode[]): string[] | undefined {
    const statement = nodes.at(-1) as SyntaxNode;
    const declarations = [...nodes, ...statement.parts].flatMap((node) => this.declared.get(node) ?? []);
    const exported = /^(?:module\.)?exports\.(\w+)$/.exec(statement.parts[0]?.get("left")?.text ?? "")?.[1];
    if (exported) return [exported];
    const implemented = statement.type === "impl_item" && statement.get("type");
    if (implemented) return leavesOf(implemented).map(({ text }) => text);

    // A Go method serves whoever names its type, since the code under test may be what calls it.
    const owners = this.language.family === "go" ? declarations.flatMap(({ parent }) => parent ?? []) : [];
    if (owners.length > 0 && statement.type === "method_declaration") return owners;
    const names =
      this.hoistedBy(statement) ?? declarations.flatMap(({ name, parent }) => (parent ? [name, `.${name}`] : name));
    // A pytest fixture may be asked for by another name than its function's.
    for (const { text } of statement.all("decorator")) names.push(...(FIXTURE_NAME.exec(text)?.slice(1) ?? []));
    const isOwnHook = names.some((name) => isCalledByRunner(name, this.language.family));
    const isDefault = statement.find("default") || statement.type === "constructor_declaration";
    return names.length === 0 || isOwnHook || isDefault || this.tampers(nodes) ? undefined : names;
  }

  /** Whether a statement is marked for the runner, or patches something as the file loads. */
  private tampers(nodes: readonly SyntaxNode[]): boolean {
    const pending = [...nodes];
    for (const node of pending) {
      if (/decorator|annotation$|^attribute_item$/.test(node.type) && MARKED_FOR_RUNNER.test(node.text)) return true;
      const target = /^assignment(?:_expression)?$/.test(node.type) ? node.get("left")?.text : undefined;
      // Python declares a name by assigning to it.
      if (target && !OWN_TARGET.test(target) && (node.type !== "assignment" || /[.[]/.test(target))) return true;
      const called = /^call/.test(node.type) ? node.get("function") : undefined;
      const callee = called?.children.at(-1);
      if (callee && TAMPERS.test(callee.text) && !/^mock[A-Z]/.test(callee.text)) return true;
      if (called && HOOK.test(called.text)) return true;
      if (called?.text === "Object.assign" && node.get("arguments")?.parts[0]?.type === "identifier") return true;
      if (!this.language.format.isBody(node)) for (const child of node.children) pending.push(child);
    }
    return false;
  }

  private within(nodes: readonly SyntaxNode[], holes: ReadonlySet<SyntaxNode>): SyntaxNode[] {
    const found = nodes.filter((node) => !holes.has(node));
    for (const node of found) for (const child of node.children) if (!holes.has(child)) found.push(child);
    return found;
  }
}

function loadsModule(node: SyntaxNode): boolean {
  return isImport(node) || (node.type === "mod_item" && !node.get("body"));
}

function nameUsedBy({ type, field, text, children, parent }: SyntaxNode): string[] {
  // pytest names fixtures in strings too.
  if (type === "string_content" && parent?.type === "string" && /^\w{1,80}$/.test(text)) return [text];
  if (children.length > 0 || !NAME.test(type) || text === "_") return [];
  if (field === "key" || (field === "name" && /^(?:keyword_argument|variable_declarator)$/.test(parent?.type ?? "")))
    return [];
  return [MEMBER.test(type) || field === "attribute" ? `.${text}` : text];
}
