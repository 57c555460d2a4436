import {
  addsNumbers,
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

const FUNCTIONS = words("method_declaration constructor_declaration compact_constructor_declaration");
const TYPES = words("class_declaration interface_declaration enum_declaration record_declaration");
const ASIDES = words("throw_statement assert_statement annotation switch_label");
const LOOPS = new Map<string, "counted" | "open">([
  ["enhanced_for_statement", "counted"],
  ["while_statement", "open"],
  ["do_statement", "open"],
]);
const ZERO_OF = new Map([
  ["void_type", ""],
  ["boolean_type", " false"],
  ["integral_type", " 0"],
  ["floating_point_type", " 0"],
]);

export const faults: FaultRules = {
  routineAt(node) {
    const body = FUNCTIONS.has(node.type) ? node.get("body") : undefined;
    const closure = node.parent?.parent?.type === "object_creation_expression";
    return body && { node, body, name: node.get("name")?.text ?? "", closure };
  },
  scopeAt: (node) => (TYPES.has(node.type) ? node.get("name")?.text : undefined),
  isExcluded: () => false,
  isAside: (node) =>
    ASIDES.has(node.type) ||
    (node.type === "object_creation_expression" && /(?:Exception|Error)$/.test(node.get("type")?.text ?? "")),
  calleeOf: (node) =>
    node.type === "method_invocation" ? node.source.slice(node.start, node.get("name")?.end) : undefined,
  loopAt: (node) => (node.type === "for_statement" ? (node.get("update") ? "counted" : "open") : LOOPS.get(node.type)),
  emptied,
  conditionOf(node) {
    const held = /^(?:if_statement|ternary_expression)$/.test(node.type) ? node.get("condition") : undefined;
    const condition = node.type === "if_statement" ? held?.parts[0] : held;
    return condition && !binds(condition) ? condition : undefined;
  },
  negated: negatedWithBang,
  operatorOf(node) {
    if (node.type !== "binary_expression" && node.type !== "assignment_expression") return undefined;
    const swap = swappedOperator(node.get("operator"));
    const operator = swap?.[0].type ?? "";
    if (operator[0] === "+") return addsNumbers(node, isNumber) ? swap : undefined;
    return /^[&|]/.test(operator) && binds(node) ? undefined : swap;
  },
  constantOf: (node) =>
    (isNumber(node) || node.type === "true" || node.type === "false") && node.field !== "index"
      ? otherValue(node.text)
      : undefined,
  trace,
};

function isNumber({ type }: SyntaxNode): boolean {
  return type.startsWith("decimal_");
}

/** Whether a test gives a variable its value, which the compiler then lets only one branch use. */
function binds(test: SyntaxNode): boolean {
  const isPattern = (node: SyntaxNode): boolean =>
    node.type === "instanceof_expression" && (node.get("name") ?? node.get("pattern")) !== undefined;
  return holds(test, (node) => node.type === "assignment_expression" || isPattern(node));
}

/** A constructor is left, since it has to assign its final fields. */
function emptied({ node, body }: Routine): Splice | undefined {
  const type = node.get("type");
  const zero = (!node.get("dimensions") && ZERO_OF.get(type?.type ?? "")) ?? " null";
  const isIdle = ({ text }: SyntaxNode): boolean => /^return(?: (?:null|false|0[Lf]?|0\.0f?))?;$/.test(text);
  if (!type || zero === false || body.parts.every(isIdle)) return undefined;
  return insertion(body.start + 1, ` if (true) return${zero};`);
}

function trace(routines: Routine[], { log, label }: Trace, tree: SyntaxTree): Splice[] {
  const reached = `Reached${label}_`;
  const path = JSON.stringify(log).replace(/[^ -~]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);
  // A class of its own, so that reflection finds no new member in those of the file.
  const reporter = `final class ${reached} {
  private static final boolean[] MARKS = new boolean[${routines.length}];

  static void at(int site) {
    if (MARKS[site]) return;
    MARKS[site] = true;
    try (java.io.FileOutputStream file = new java.io.FileOutputStream(${path}, true)) {
      file.write(("${label} " + site + "\\n").getBytes("UTF-8"));
    } catch (java.lang.Exception ignored) {
    }
  }
}
`;
  const entries = routines.map(({ body }, index) =>
    insertion(body.find("explicit_constructor_invocation")?.end ?? body.start + 1, ` ${reached}.at(${index});`),
  );
  return [...entries, insertion(tree.text.length, reporter)];
}
