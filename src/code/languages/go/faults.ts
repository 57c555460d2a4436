import {
  addsNumbers,
  escaped,
  type FaultRules,
  hex,
  holds,
  insertion,
  negatedWithBang,
  otherValue,
  type Routine,
  type Splice,
  swappedOperator,
  type Trace,
} from "../../faults/rules.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";

const FUNCTIONS = words("function_declaration method_declaration func_literal");
const ASIDES = words("type_declaration const_declaration array_type");
/** The compiler checks constants in these against a length, or against each other. */
const CHECKED = words("index_expression slice_expression");
const MAKES_MESSAGE = /^(?:panic|print(?:ln)?|errors\.\w+|\w+\.(?:Errorf|Fatalf?|Panicf?))$/;
const ZERO = /^(?:nil|false|0|0\.0|""|[\w.]+\{\})$/;

export const faults: FaultRules = {
  routineAt(node) {
    const body = FUNCTIONS.has(node.type) ? node.get("body") : undefined;
    return body && { node, body, name: nameOf(node), closure: node.type === "func_literal" };
  },
  scopeAt: () => undefined,
  isExcluded: () => false,
  isAside: (node) =>
    ASIDES.has(node.type) ||
    MAKES_MESSAGE.test(calleeOf(node) ?? "") ||
    (node.field === "value" && node.parent?.type === "expression_case") ||
    (node.index === 0 && node.parent?.type === "keyed_element"),
  calleeOf,
  loopAt(node) {
    if (node.type !== "for_statement") return undefined;
    return node.find("range_clause") || node.find("for_clause")?.get("update") ? "counted" : "open";
  },
  emptied,
  conditionOf: (node) => (node.type === "if_statement" ? node.get("condition") : undefined),
  negated: negatedWithBang,
  operatorOf(node) {
    if (node.type !== "binary_expression" && node.type !== "assignment_statement") return undefined;
    const swap = swappedOperator(node.get("operator"));
    const operator = swap?.[0].type ?? "";
    const isNumber = ({ type, text }: SyntaxNode): boolean =>
      /^(?:int|float)_literal$/.test(type) || /^len\(/.test(text);
    if (operator[0] === "+") return addsNumbers(node, isNumber) ? swap : undefined;
    return /^[&|]/.test(operator) && comparesTwice(node) ? undefined : swap;
  },
  constantOf(node) {
    const { type, text, parent } = node;
    if (!/^(?:int_literal|float_literal|true|false)$/.test(type) || !parent || CHECKED.has(parent.type))
      return undefined;
    return parent.type === "binary_expression" && comparesTwice(parent) ? undefined : otherValue(text);
  },
  onLoad: "func init() {}",
  trace,
};

function calleeOf(node: SyntaxNode): string | undefined {
  return node.type === "call_expression" ? node.get("function")?.text : undefined;
}

/** Whether it is in a chain such as `a != 1 && a != 2`, where `go vet` refuses both `||` and a repeated number. */
function comparesTwice(node: SyntaxNode): boolean {
  let chain = node;
  while (/^(?:binary|parenthesized)_expression$/.test(chain.parent?.type ?? "")) chain = chain.parent as SyntaxNode;
  const seen = new Set<string>();
  return holds(chain, (each) => {
    const subject = /^[!=]=$/.test(each.get("operator")?.type ?? "") ? each.get("left")?.text : undefined;
    if (subject === undefined) return false;
    if (seen.has(subject)) return true;
    seen.add(subject);
    return false;
  });
}

function nameOf(node: SyntaxNode): string {
  const receiver = /[\p{L}_][\p{L}\w]*/u.exec(node.get("receiver")?.parts[0]?.get("type")?.text ?? "")?.[0];
  const holder = node.parent?.parent?.type === "var_spec" ? node.parent.parent : node;
  const name = holder.get("name")?.text ?? "a nameless function";
  return receiver ? `${receiver}.${name}` : name;
}

/** Results that have names start as zero values, so a bare return gives those of any type. */
function emptied({ node, body }: Routine): Splice | undefined {
  const statements = body.find("statement_list")?.parts ?? body.parts;
  const isIdle = (statement: SyntaxNode): boolean =>
    statement.type === "return_statement" && (statement.parts[0]?.parts ?? []).every(({ text }) => ZERO.test(text));
  if (statements.every(isIdle)) return undefined;
  const early = " if true { return };";
  const result = node.get("result");
  if (!result || (result.type === "parameter_list" && result.parts.every((each) => each.get("name")))) {
    return insertion(body.start + 1, early);
  }
  const types = result.type === "parameter_list" ? result.parts : [result];
  const named = types.map(({ text }, index) => `zero${index}_ ${text}`).join(", ");
  return { start: result.start, end: body.start + 1, replace: `(${named}) {${early}` };
}

function trace(routines: Routine[], { log, label, lines }: Trace, tree: SyntaxTree): Splice[] {
  const clause = tree.root.find("package_clause");
  if (!clause) return [];
  const reached = `reached${label}_`;
  const path = escaped(log, (code) => `\\U${hex(code, 8)}`);
  // All files of a package share its names, hence the label in each.
  const reporter = `
var ${reached}marks [${routines.length}]uint32

func ${reached}(site int, line string) {
	if ${reached}atomic.LoadUint32(&${reached}marks[site]) != 0 || ${reached}atomic.SwapUint32(&${reached}marks[site], 1) != 0 {
		return
	}
	if file, err := ${reached}os.OpenFile("${path}", ${reached}os.O_WRONLY|${reached}os.O_APPEND|${reached}os.O_CREATE, 0666); err == nil {
		file.WriteString(line)
		file.Close()
	}
}
`;
  return [
    insertion(clause.end, `; import (${reached}os "os"; ${reached}atomic "sync/atomic")`),
    ...routines.map(({ body }, index) => insertion(body.start + 1, ` ${reached}(${index}, "${lines[index]}\\n");`)),
    insertion(tree.text.length, reporter),
  ];
}
