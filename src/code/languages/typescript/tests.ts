import { words } from "../../syntax/spelling.js";
import { decodeEscapes, TestList, type Title, UNKNOWN_TITLE } from "../../syntax/test-list.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";
import { FUNCTIONS } from "./format.js";
import { argumentsOf, stringValue } from "./literals.js";

const TESTS = words("it test xit fit xtest specify");
const SUITES = words("describe suite context xdescribe fdescribe");
const MODIFIERS = words(`only skip todo concurrent sequential serial parallel shuffle each for skipIf runIf if fails
  failing fail expectFailure fixme prop describe`);
const FAILS = words("fails failing fail expectFailure");
/** Modifiers that are called to get the function that takes the name. */
const FACTORIES = words("each for skipIf runIf if prop");

export function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  const aliases = new Set<string>();
  const suiteAliases = new Set<string>();
  const isTest = (name: string): boolean => TESTS.has(name) || aliases.has(name);
  const isSuite = (name: string): boolean => SUITES.has(name) || suiteAliases.has(name);

  for (const node of tree.nodes) {
    if (node.type === "import_specifier" && TESTS.has(node.get("name")?.text ?? "")) {
      aliases.add(node.get("alias")?.text ?? "test");
    }
    if (node.type === "variable_declarator") {
      // As in `const onPosix = isWindows ? describe.skip : describe`.
      const [first = "", ...others] = chainOf(node.get("value")) ?? [];
      const names = isTest(first) ? aliases : isSuite(first) ? suiteAliases : undefined;
      if (others.every((name) => /^(only|skip|skipIf|runIf)$/.test(name))) names?.add(node.get("name")?.text ?? "");
    }
    if (node.type !== "call_expression") continue;
    const [root, ...modifiers] = chainOf(node.get("function")) ?? [];
    if (!root) continue;
    const last = modifiers.at(-1) ?? "";
    const bound = node.parent?.type === "variable_declarator" ? node.parent.get("name")?.text : undefined;
    if (isTest(root) && last === "extend" && bound) aliases.add(bound);
    // In `t.test("x", fn)` the object can have any name; the function tells it from `pattern.test("x")`.
    const isSubtest = modifiers[0] === "test" && !isTest(root);
    if (!isSubtest && !isTest(root) && !isSuite(root)) continue;
    if (!modifiers.slice(isSubtest ? 1 : 0).every((name) => MODIFIERS.has(name))) continue;
    if (FACTORIES.has(last) && node.get("function")?.type !== "call_expression") continue;

    const [first, ...rest] = argumentsOf(node);
    if (!first || FUNCTIONS.has(first.type)) continue;
    const title = titleOf(first, modifiers.includes("each") || modifiers.includes("for"));
    const hasFunction = rest.some((argument) => FUNCTIONS.has(argument.type));
    const hasCallback = rest.some((argument) =>
      /^(?:identifier|call_expression|member_expression)$/.test(argument.type),
    );
    const isNamed = title !== UNKNOWN_TITLE;
    if (!hasFunction && (isSubtest || !isNamed || !(hasCallback || last === "todo" || last === "skip"))) continue;
    if ((isSuite(root) && !isSubtest) || modifiers.includes("describe")) list.suite(node, title);
    else if (modifiers.includes("todo")) list.test(node, { ...title, todo: true });
    else list.test(node, isKnownToFail(modifiers, rest) ? { ...title, fails: true } : title);
  }
  return list;
}

/** By a modifier, as in `it.fails`, or by an option, as in `{ fails: true }`. */
function isKnownToFail(modifiers: readonly string[], rest: readonly SyntaxNode[]): boolean {
  const options = rest.flatMap((argument) => (argument.type === "object" ? argument.parts : []));
  const set = options.filter((pair) => pair.get("value")?.text !== "false").map((pair) => pair.get("key")?.text ?? "");
  return [...modifiers, ...set].some((name) => FAILS.has(name));
}

/** `it.skip.each(rows)` as it, skip, each. Of `a ? it : it.skip`, the first branch is taken. */
function chainOf(callee: SyntaxNode | undefined): string[] | undefined {
  const names: string[] = [];
  let link = callee;
  while (link?.type === "parenthesized_expression") link = link.parts[0];
  if (link?.type === "ternary_expression") link = link.get("consequence");
  while (link && names.length < 6) {
    if (link.type === "identifier") return [link.text, ...names.reverse()];
    if (link.type === "call_expression") {
      link = link.get("function");
      if (!FACTORIES.has(link?.get("property")?.text ?? "")) return undefined;
    }
    if (link?.type !== "member_expression") return undefined;
    names.push(link.get("property")?.text ?? "");
    link = link.get("object");
  }
  return undefined;
}

function titleOf(node: SyntaxNode, isTable: boolean): Title {
  const operands: SyntaxNode[] = [];
  let left: SyntaxNode | undefined = node;
  for (; left?.get("operator")?.type === "+" && left.type === "binary_expression"; left = left.get("left")) {
    operands.push(left.get("right") as SyntaxNode);
  }
  if (left) operands.push(left);
  const parts = operands.reverse().flatMap(partsOf);
  if (parts.every((part) => part === undefined)) {
    return UNKNOWN_TITLE;
  }
  const name = parts.map((part) => part ?? "*").join("");
  if (!isTable) return { name, dynamic: parts.includes(undefined) };
  return {
    name: name.replace(/%[%sdifjoOpc#$]|\$(?:#|\w+(?:\.\w+)*)/g, (mark) => (mark === "%%" ? "%" : "*")),
    dynamic: true,
  };
}

/** The pieces of a name, with undefined for each that is only known at run time. */
function partsOf(node: SyntaxNode): (string | undefined)[] {
  if (node.type !== "template_string") return [stringValue(node)];
  return node.parts.map((part) => (part.type === "template_substitution" ? undefined : decodeEscapes(part.text)));
}
