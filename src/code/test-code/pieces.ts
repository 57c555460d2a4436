// Turns statements of a syntax tree into pieces.
import { Groups } from "../../text/groups.js";
import { shortHash } from "../../text/hash.js";
import type { Declaration, Language } from "../language.js";
import { printOf } from "../syntax/fingerprint.js";
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import { bindingsIn, isImport, leavesOf } from "./bindings.js";
import type { Piece, Range } from "./model.js";
import { qualifiersIn } from "./qualifiers.js";
import { isCalledByRunner, type TestStyle } from "./style.js";

const NAME = /identifier$/;
const MEMBER = /^(?:property|field)_identifier$/;
const MARKED_FOR_RUNNER = /autouse|hookimpl|Before|After|Rule|Mock|Extension|ctor/;
const TAMPERS = /^(?:(?:do)?mock|spy|stub|patch|extend$|definePropert|useFake)/i;
const HOOK = /^(?:before|after)(?:Each|All)?$/;
/** What is assigned to it belongs to the module itself. */
const OWN_TARGET = /^(?:module\.)?exports\b|\.prototype\b/;
const NO_HOLES: ReadonlySet<SyntaxNode> = new Set();

export class Pieces {
  private readonly declared = new Groups<SyntaxNode, Declaration>();
  /** The strings that name a module. Where a module has moved, they change and the test does not. */
  private readonly specifiers = new Set<SyntaxNode>();
  private readonly qualifiers: ReadonlySet<SyntaxNode>;
  private readonly style: TestStyle;

  constructor(
    private readonly language: Language,
    private readonly tree: SyntaxTree,
  ) {
    for (const declaration of language.declarations(tree)) {
      for (const node of declaration.nodes) this.declared.add(node, declaration);
    }
    this.style = language.testStyle;
    this.qualifiers = qualifiersIn(this.style, tree);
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
      names: [...new Set(inner.flatMap((node) => (this.style.isName?.(node) ? node.text : nameUsedBy(node))))],
      from:
        [...modules, ...inner.filter(loadsModule)].map(({ text }) => text.replace(/["'\s]/g, "")).join(" ") ||
        undefined,
    };
  }

  /** A statement that stands between tests. */
  between(nodes: readonly SyntaxNode[]): Piece[] {
    const statement = nodes.at(-1) as SyntaxNode;
    if (this.style.inert?.test(statement.text)) return [];
    const bindings = bindingsIn(this.style, statement);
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
      qualified: this.language.importStyle?.byPath
        ? undefined
        : { names: [[...original, ...(local?.slice(-1) ?? [])].join(".")], print: "import" },
      lines: this.linesOf([node.type === "import_spec" ? node : statement]),
      names: original,
      from: `${source} ${spell(leavesOf(node))}`,
      declares: local,
      imported: true,
    }));
  }

  linesOf(nodes: readonly SyntaxNode[]): Range {
    const { start } = nodes[0] as SyntaxNode;
    return [this.tree.lineOf(start), this.tree.lineOf(Math.max(start, (nodes.at(-1) as SyntaxNode).end - 1))];
  }

  /** Nothing, if it has an effect on tests that never name it. */
  private declaredBy(nodes: readonly SyntaxNode[]): string[] | undefined {
    const statement = nodes.at(-1) as SyntaxNode;
    const declarations = [...nodes, ...statement.parts].flatMap((node) => this.declared.get(node) ?? []);
    const owners = this.style.ownersOf?.(statement, declarations);
    if (owners?.length) return owners;

    const own =
      this.style.hoistedBy?.(statement) ??
      declarations.flatMap(({ name, parent }) => (parent ? [name, `.${name}`] : name));
    const names = [...own, ...(this.style.aliasesOf?.(statement) ?? [])];
    const isOwnHook = names.some((name) => isCalledByRunner(this.style, name));
    const isDefault = statement.find("default") || statement.type === "constructor_declaration";
    return names.length === 0 || isOwnHook || isDefault || this.tampers(nodes) ? undefined : names;
  }

  /** Whether a statement is marked for the runner, or patches something as the file loads. */
  private tampers(nodes: readonly SyntaxNode[]): boolean {
    const pending = [...nodes];
    for (const node of pending) {
      if (/decorator|annotation$|^attribute_item$/.test(node.type) && MARKED_FOR_RUNNER.test(node.text)) return true;
      const target = /^assignment(?:_expression)?$/.test(node.type) ? node.get("left")?.text : undefined;
      // Where a grammar calls it an `assignment`, as Python's does, assigning to a bare name declares it.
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
  if (children.length > 0 || !NAME.test(type) || text === "_") return [];
  if (field === "key" || (field === "name" && /^(?:keyword_argument|variable_declarator)$/.test(parent?.type ?? "")))
    return [];
  return [MEMBER.test(type) || field === "attribute" ? `.${text}` : text];
}
