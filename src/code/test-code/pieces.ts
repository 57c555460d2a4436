// Turns statements of a syntax tree into pieces.
import { shortHash } from "../../project/hash.js";
import type { Declaration, Language } from "../language.js";
import { printOf } from "../syntax/fingerprint.js";
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import { bindingsIn, isImport, leavesOf } from "./bindings.js";
import { isCalledByRunner, type Piece, type Range } from "./model.js";

const NAME = /identifier$/;
const MEMBER = /^(?:property|field)_identifier$/;
const LOCAL_DECLARATION =
  /^(?:lexical|variable|function|generator_function|class|type_alias|interface|enum)_declaration$/;
const MARKED_FOR_RUNNER = /autouse|hookimpl|Before|After|Rule|Mock|Extension|ctor/;
const TAMPERS = /^(?:(?:do)?mock|spy|stub|patch|extend$|definePropert|useFake)/i;
const NO_HOLES: ReadonlySet<SyntaxNode> = new Set();

export class Pieces {
  private readonly declared = new Map<SyntaxNode, Declaration[]>();
  /** The strings that name a module. Where a module has moved, they change and the test does not. */
  private readonly specifiers = new Set<SyntaxNode>();

  constructor(
    private readonly language: Language,
    private readonly tree: SyntaxTree,
  ) {
    for (const declaration of language.declarations(tree)) {
      for (const node of declaration.nodes) this.declared.set(node, [...(this.declared.get(node) ?? []), declaration]);
    }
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
    return {
      print: printOf(this.tree, this.language.format, only ? [only] : nodes, new Set([...holes, ...modules])),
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
    const bindings = bindingsIn(statement);
    if (!bindings) return [{ ...this.of(nodes), declares: this.declaredBy(nodes) }];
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
    const isOwnHook = names.some((name) => isCalledByRunner(name, this.language.family));
    const isDefault = statement.find("default") || statement.type === "constructor_declaration";
    return names.length === 0 || isOwnHook || isDefault || this.actsAtOnce(nodes) ? undefined : names;
  }

  /** Whether a declaration is marked for the runner, or patches something as the file loads. */
  private actsAtOnce(nodes: readonly SyntaxNode[]): boolean {
    const pending = [...nodes];
    for (const node of pending) {
      if (/decorator|annotation$|^attribute_item$/.test(node.type) && MARKED_FOR_RUNNER.test(node.text)) return true;
      if (node.type === "assignment_expression") return true;
      const callee = /^call/.test(node.type) ? node.get("function")?.children.at(-1) : undefined;
      if (callee && TAMPERS.test(callee.text) && !/^mock[A-Z]/.test(callee.text)) return true;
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
