import {
  addsNumbers,
  brief,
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
  unparenthesized,
} from "../../faults/rules.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

const DECLARED = words("function_declaration generator_function_declaration method_definition");
const CLOSURES = words("arrow_function function_expression generator_function");
const CLASSES = words("class class_declaration abstract_class_declaration");
const WRAPPERS = words("parenthesized_expression as_expression satisfies_expression");
const ASIDES = words(`throw_statement type_annotation type_arguments type_parameters literal_type type_alias_declaration
  interface_declaration enum_declaration decorator`);
const LOOPS = new Map<string, "counted" | "open">([
  ["for_in_statement", "counted"],
  ["while_statement", "open"],
  ["do_statement", "open"],
]);
/** True, though not to the type checker, for which the rest of the body stays reachable and its names used. */
const ALWAYS = '"1".length';

/** `typed` is for TypeScript, where an edit has to pass the type checker as well. */
export function faults(typed: boolean): FaultRules {
  return {
    routineAt,
    scopeAt: (node) =>
      CLASSES.has(node.type) || node.type === "internal_module" || node.type === "object"
        ? (node.get("name")?.text ?? givenName(node))
        : undefined,
    isExcluded: (node) =>
      node.type === "if_statement"
        ? /^\((?:import\.meta\.(?:vitest|main)|require\.main ===? module)\)$/.test(node.get("condition")?.text ?? "")
        : /^(?:vi|jest)\.(?:mock|hoisted)$/.test(calleeOf(node) ?? ""),
    isAside: (node) =>
      ASIDES.has(node.type) ||
      node.field === "key" ||
      (node.field === "value" && node.parent?.type === "switch_case") ||
      /Error$/.test(node.get("constructor")?.text ?? ""),
    calleeOf,
    loopAt: (node) =>
      node.type === "for_statement" ? (node.get("increment") ? "counted" : "open") : LOOPS.get(node.type),
    emptied: (routine) => emptied(routine, typed),
    conditionOf(node, routine) {
      const held = /^(?:if_statement|ternary_expression)$/.test(node.type) ? node.get("condition") : undefined;
      const condition = node.type === "if_statement" ? held?.parts[0] : held;
      return condition && !(typed && narrows(condition, routine)) ? condition : undefined;
    },
    negated: negatedWithBang,
    operatorOf: (node, routine) => operatorOf(node, routine, typed),
    constantOf(node) {
      const isLiteral = /^(?:number|true|false)$/.test(node.type) && node.field !== "index";
      const other = isLiteral ? otherValue(node.text) : undefined;
      // A literal may be its own type, as in `{ ok: true }`.
      const isOwnType = typed && !/^(?:[-+*/%<>]|[<>]=)$/.test(node.parent?.get("operator")?.type ?? "");
      // An assignment narrows a `number | undefined` only to a value whose type is known.
      const isAssigned = node.type === "number" && node.parent?.type === "assignment_expression";
      if (!other || !isOwnType || isAssigned) return other;
      return node.parent?.type === "as_expression" ? undefined : [other[0], `(${other[0]} as any)`];
    },
    onLoad: ";(function () {})();",
    trace: (routines, where, tree) => trace(routines, where, tree.text.length, typed),
  };
}

function calleeOf(node: SyntaxNode): string | undefined {
  return node.type === "call_expression" ? node.get("function")?.text : undefined;
}

function isFunction(node: SyntaxNode): boolean {
  return DECLARED.has(node.type) || CLOSURES.has(node.type);
}

function wrapped(node: SyntaxNode): SyntaxNode {
  let outer = node;
  while (outer.parent && WRAPPERS.has(outer.parent.type)) outer = outer.parent;
  return outer;
}

/** The name of the variable or property that a value is given to. */
function givenName(node: SyntaxNode): string | undefined {
  const { field, parent } = wrapped(node);
  if (field !== "value" && !(field === "right" && parent?.type === "assignment_expression")) return undefined;
  const target = parent?.get("name") ?? parent?.get("key") ?? parent?.get("property") ?? parent?.get("left");
  return target && brief(target.text.replace(/^(?:module\.)?exports\.|\.prototype\b|["']/g, ""));
}

function routineAt(node: SyntaxNode): Routine | undefined {
  const body = isFunction(node) ? node.get("body") : undefined;
  if (!body || wrapsModule(node)) return undefined;
  const name = givenName(node) ?? node.get("name")?.text ?? description(node);
  return { node, body, name: name.includes("\n") ? brief(name) : name, closure: CLOSURES.has(node.type) };
}

/** A function that is called where it stands, or the factory that is handed to one: what is in it is the module. */
function wrapsModule(node: SyntaxNode): boolean {
  const { field, parent } = wrapped(node);
  const call = parent?.type === "arguments" || field === "object" ? parent?.parent : parent;
  const callee = call?.type === "call_expression" ? call.get("function") : undefined;
  const called = callee && unparenthesized(callee.get("object") ?? callee);
  const isInner = (inner: SyntaxNode): boolean => inner !== node && isFunction(inner);
  return called !== undefined && CLOSURES.has(called.type) && holds(node, isInner);
}

function description(node: SyntaxNode): string {
  const { parent } = wrapped(node);
  if (parent?.type === "export_statement") return "the default export";
  const call = parent?.type === "arguments" ? parent.parent : undefined;
  const callee = call?.get("function") ?? call?.get("constructor");
  if (!call || !callee) return "a nameless function";
  const first = parent?.parts[0];
  const called = callee.text.includes("(") ? (callee.get("property") ?? callee) : callee;
  return givenName(call) ?? `the callback of ${brief(`${called.text}(${first?.type === "string" ? first.text : ""})`)}`;
}

function isDirective(statement: SyntaxNode): boolean {
  return statement.type === "expression_statement" && statement.parts[0]?.type === "string";
}

function callsSuper(node: SyntaxNode): boolean {
  return node.type === "call_expression" && node.get("function")?.type === "super";
}

/** Code put in front of a block's statement number `index`, on the line of what comes before it. */
function inFrontOf(block: SyntaxNode, index: number, code: string): Splice {
  const before = block.parts[index - 1];
  if (!before) return insertion(block.start + 1, ` ${code}`);
  return insertion(before.end, `${before.text.endsWith(";") ? "" : ";"} ${code}`);
}

function directiveCount(block: SyntaxNode): number {
  const first = block.parts.findIndex((statement) => !isDirective(statement));
  return first < 0 ? block.parts.length : first;
}

function emptied({ node, body }: Routine, typed: boolean): Splice | undefined {
  const result = node.get("return_type")?.text ?? "";
  const nothing = /^:\s*Promise</.test(result) && !node.find("async") ? "Promise.resolve()" : "undefined";
  const value = typed ? `${nothing} as never` : nothing;
  if (body.type !== "statement_block") {
    if (/^(?:undefined|void 0|Promise\.resolve\(\))$/.test(unparenthesized(body).text)) return undefined;
    return { start: body.start, end: body.end, replace: `${ALWAYS} ? ${value} : ${body.text}` };
  }
  const statements = body.parts;
  const isConstructor = node.parent?.type === "class_body" && node.get("name")?.text === "constructor";
  const afterSuper = isConstructor ? statements.findLastIndex((each) => holds(each, callsSuper)) + 1 : 0;
  const kept = Math.max(directiveCount(body), afterSuper);
  const isIdle = (each: SyntaxNode): boolean =>
    /^(?:return(?: undefined| void 0| Promise\.resolve\(\))?)?;?$/.test(each.text);
  if (statements.slice(kept).every(isIdle)) return undefined;
  if (isConstructor) return inFrontOf(body, kept, `if (${ALWAYS}) { ${typed ? fieldsUnset(node) : ""}return; }`);
  const givesValue = holds(body, (each) => each.type === "return_statement" && each.parts.length > 0, isFunction);
  const needsValue = givesValue || result !== "" || statements.at(-1)?.type === "throw_statement";
  const isSetter = node.find("set") !== undefined;
  return inFrontOf(body, kept, `if (${ALWAYS}) return${needsValue && !isSetter ? ` ${value}` : ""};`);
}

/** A constructor has to assign each field that has no value of its own. */
function fieldsUnset(constructorNode: SyntaxNode): string {
  const fields = constructorNode.parent?.all("public_field_definition") ?? [];
  return fields
    .filter((field) => !field.get("value") && !field.find("static", "declare", "abstract", "?", "!"))
    .flatMap((field) => field.get("name")?.text ?? [])
    .map((name) => `this${/^["'\d]/.test(name) ? `[${name}]` : name[0] === "[" ? name : `.${name}`}`)
    .map((field) => `${field} = undefined as never; `)
    .join("");
}

/** Whether the type checker may learn from a test something that the code after `from` relies on. */
function narrows(test: SyntaxNode, routine: Routine, from = test.end): boolean {
  const rest = test.source.slice(from, routine.body.end).replaceAll("?.", ".");
  return subjectsOf(test).some((subject) => {
    const path = subject.text.replaceAll("?.", ".");
    // A test of `a.kind` or `a?.b` tells of `a`, and one of `ok` may tell of whatever `const ok` was made from.
    const isTag =
      subject.text.includes("?.") || subject.parent?.type === "binary_expression" || /\.ok$|\.success$/.test(path);
    const told = isTag ? path.replace(/\.[\w$#]+$/, "") : path;
    const pattern = told.replace(/[^\w\s]/g, "\\$&");
    const isAlias = new RegExp(`const ${pattern} =[^;]*(?:[!=]=|typeof|instanceof|\\bis[A-Z])`).test(routine.body.text);
    return isAlias || new RegExp(`(?<![\\w$.])${pattern}(?![\\w$])`).test(rest.replaceAll("...", " "));
  });
}

/** The names and properties whose types a test may narrow. */
function subjectsOf(test: SyntaxNode): SyntaxNode[] {
  const subjects: SyntaxNode[] = [];
  const pending = [test];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const callee = node.type === "call_expression" ? node.get("function") : undefined;
    const isPlain = /^(?:[-+*/%<>&|]|[<>]=)$/.test(node.get("operator")?.type ?? "");
    const isChained = node.text.includes("?.");
    if (
      !isChained &&
      (isPlain ||
        /^[\w$.#]+\.(?:length|size)$/.test(node.text) ||
        (node.field === "right" && node.previous?.type === "instanceof"))
    )
      continue;
    if (callee) {
      if (isChained || /\.is[A-Z]\w*$/.test(callee.text)) pending.push(callee.get("object") ?? callee);
      const isKnown = /\.(?:includes|has|test|startsWith|endsWith|some)$/.test(callee.text);
      if (!isKnown) pending.push(...(node.get("arguments")?.parts.slice(0, 2) ?? []));
    } else if (/^(?:identifier|this|member_expression|subscript_expression)$/.test(node.type)) subjects.push(node);
    else if (/^(?:binary|unary|parenthesized|assignment|non_null)_expression$/.test(node.type))
      pending.push(...node.parts);
  }
  return subjects;
}

function operatorOf(node: SyntaxNode, routine: Routine, typed: boolean): [SyntaxNode, string] | undefined {
  if (node.type !== "binary_expression" && node.type !== "augmented_assignment_expression") return undefined;
  const swap = swappedOperator(node.get("operator"));
  const operator = swap?.[0].type ?? "";
  if (operator === "in") return undefined;
  if (operator[0] === "+") return addsNumbers(node, (operand) => isNumber(operand, routine)) ? swap : undefined;
  if (!typed || !/^[=!&|]/.test(operator)) return swap;
  // `a || b` as a value has another type than `a && b`.
  const isTest = (side: SyntaxNode): boolean => /^[!=<>]/.test(unparenthesized(side).get("operator")?.type ?? "");
  if (/^[&|]/.test(operator) && !node.parts.every(isTest)) return undefined;
  const from = /^[&|]/.test(operator) ? swap?.[0].end : node.end;
  return narrows(node, routine, from) ? undefined : swap;
}

function isNumber(operand: SyntaxNode, { node }: Routine): boolean {
  if (operand.type === "number" || /^[\w$.]+\.length$/.test(operand.text)) return true;
  if (operand.type !== "identifier") return false;
  const name = operand.text.replaceAll("$", "\\$");
  return new RegExp(`(?<![\\w$.])${name}(?:: number\\b(?!\\[| \\|)| = \\d)|\\.reduce\\(\\(${name},.*, 0\\)`).test(
    node.text,
  );
}

function trace(routines: Routine[], { log, label }: Trace, end: number, typed: boolean): Splice[] {
  const reached = `__reached${label}`;
  const entries = routines.flatMap(({ body }, index) => {
    // A function that is sent elsewhere as text finds no such name there.
    const report = `typeof ${reached} === "function" && ${reached}(${index})`;
    if (body.type !== "statement_block") return [insertion(body.start, `(${report}, `), insertion(body.end, ")")];
    const first = directiveCount(body);
    const call = body.parts[first]?.parts[0];
    return inFrontOf(body, call && callsSuper(call) ? first + 1 : first, `${report};`);
  });
  const any = typed ? " as any" : "";
  const path = JSON.stringify(log).replace(/[^ -~]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);
  // A declaration is hoisted, so it is there during a circular import. It imports nothing, so no bundler or module
  // mock sees it, and it avoids appendFileSync, which goes through the writeFileSync that tests spy on.
  const reporter = `${typed ? "" : "/** @param {number} site */ "}function ${reached}(site${typed ? ": number" : ""}) {
  var seen = ${typed ? `${reached}${any}` : `/** @type {any} */ (${reached})`};
  if (seen[site]) return;
  seen[site] = true;
  try {
    var fs = ${typed ? "" : "/** @type {any} */ "}(globalThis${any}).process.getBuiltinModule("fs");
    var file = fs.openSync(${path}, "a");
    fs.writeSync(file, "${label} " + site + "\\n");
    fs.closeSync(file);
  } catch (_) {}
}
`;
  return [...entries, insertion(end, reporter)];
}
