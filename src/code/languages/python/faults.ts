import {
  addsNumbers,
  brief,
  escaped,
  type FaultRules,
  hex,
  holds,
  insertion,
  otherValue,
  type Routine,
  type Splice,
  swappedOperator,
  type Trace,
} from "../../faults/rules.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

const ASIDES = words("raise_statement assert_statement type decorator case_pattern string");
const DEFINITIONS = words("function_definition class_definition decorated_definition");
/** The field of each compound statement that is evaluated first. */
const HEADS = new Map([
  ["if_statement", "condition"],
  ["while_statement", "condition"],
  ["for_statement", "right"],
  ["match_statement", "subject"],
]);
/** Python itself raises an error when one of these gives None. */
const ZERO_OF = new Map([
  ...[...words("len hash int index sizeof length_hint")].map((name) => [`__${name}__`, "0"] as const),
  ...[...words("str repr format fspath")].map((name) => [`__${name}__`, '""'] as const),
  ...[...words("iter reversed await")].map((name) => [`__${name}__`, "().__iter__()"] as const),
  ["__bool__", "False"],
  ["__float__", "0.0"],
  ["__complex__", "0j"],
  ["__bytes__", 'b""'],
  ["__dir__", "[]"],
]);
/** Emptied, these make a loop endless or leave nothing to work on. */
const NEVER_EMPTIED = words("__next__ __anext__ __aiter__ __new__");

export const faults: FaultRules = {
  routineAt(node) {
    const body = isFunction(node) ? node.get("body") : undefined;
    const named = node.parent?.type === "assignment" ? node.parent.get("left") : node.get("name");
    return body && { node, body, name: named ? brief(named.text) : "a lambda", closure: !isMethod(node) };
  },
  scopeAt: (node) => (node.type === "class_definition" ? node.get("name")?.text : undefined),
  isExcluded: (node) =>
    node.type === "if_statement"
      ? /^\(?__name__ *== *["']__main__["']\)?$/.test(node.get("condition")?.text ?? "")
      : // A compiler such as Numba's takes only a part of the language.
        node.all("decorator").some(({ text }) => /^@(?:[\w.]+\.)?(?:n?jit|vectorize|jit\.script)\b/.test(text)),
  isAside: (node) => ASIDES.has(node.type) || /(?:Error|Exception|Warning)$|^print$/.test(calleeOf(node) ?? ""),
  calleeOf,
  loopAt: (node) => (node.type === "while_statement" ? "open" : node.type === "for_statement" ? "counted" : undefined),
  emptied,
  conditionOf(node) {
    if (node.type === "conditional_expression") return node.parts[1];
    if (node.type === "if_clause") return node.parts[0];
    return node.type === "if_statement" || node.type === "elif_clause" ? node.get("condition") : undefined;
  },
  // `if(a)` has no blank after its keyword.
  negated: ({ text, start, source }) => `${/\s/.test(source[start - 1] ?? "") ? "" : " "}not (${text})`,
  operatorOf(node) {
    const swap = swappedOperator(node.get("operator") ?? node.get("operators"));
    if (!swap || node.type === "unary_operator") return undefined;
    const isNumber = ({ type, text }: SyntaxNode): boolean =>
      type === "integer" || type === "float" || /^len\(/.test(text);
    if (swap[0].type[0] === "+") return addsNumbers(node, isNumber) ? swap : undefined;
    // `"%s" % a` formats, and `[0] * n` repeats.
    const isSequence = node.parts.some(({ type }) => /string$|^(?:list|tuple)$/.test(type));
    const formats = swap[0].type === "%" && node.get("right")?.type !== "integer";
    return /^[*%]/.test(swap[0].type) && (isSequence || formats) ? undefined : swap;
  },
  constantOf: (node) =>
    /^(?:integer|float|true|false)$/.test(node.type) && node.field !== "subscript" ? otherValue(node.text) : undefined,
  onLoad: "def _intentree_loaded():\n    pass\n_intentree_loaded()",
  trace: (routines, where) => routines.flatMap((routine, index) => entry(routine, report(where, index))),
};

function calleeOf(node: SyntaxNode): string | undefined {
  return node.type === "call" ? node.get("function")?.text : undefined;
}

function isFunction(node: SyntaxNode): boolean {
  return node.named && (node.type === "function_definition" || node.type === "lambda");
}

function isMethod(node: SyntaxNode): boolean {
  const statement = node.parent?.type === "decorated_definition" ? node.parent : node;
  return statement.parent?.parent?.type === "class_definition";
}

function isDocstring(statement: SyntaxNode | undefined): boolean {
  return statement?.type === "expression_statement" && /string$/.test(statement.parts[0]?.type ?? "");
}

function emptied({ node, body }: Routine): Splice | undefined {
  if (node.type === "lambda")
    return body.type === "none" ? undefined : { start: body.start, end: body.end, replace: "None" };
  const name = node.get("name")?.text ?? "";
  const statements = body.parts.slice(isDocstring(body.parts[0]) ? 1 : 0);
  const [first, last] = [statements[0], statements.at(-1)];
  const zero = ZERO_OF.get(name);
  let replace = `return ${zero ?? "None"}`;
  if (statements.some((statement) => holds(statement, ({ type }) => type === "yield", isFunction))) {
    // It has to stay a generator, and one that manages a context has to yield once.
    const yieldsOnce = node.parent?.all("decorator").some(({ text }) => /contextmanager|fixture/.test(text));
    replace = yieldsOnce ? "yield" : "return; yield";
  }
  const isIdle = ({ text }: SyntaxNode): boolean =>
    text === replace || /^(?:pass|\.\.\.|return|return None|raise NotImplementedError\b.*)$/s.test(text);
  if (!first || !last || NEVER_EMPTIED.has(name) || statements.every(isIdle)) return undefined;
  return { start: first.start, end: last.end, replace };
}

/**
 * An expression that is never true. No line can be added for a helper, and a module's own names may be shadowed,
 * listed or mocked, so it stands alone: it keeps its mark on the spec of `builtins`, and writes below `os`.
 */
function report({ log, lines }: Trace, index: number): string {
  const builtins = "__build_class__.__self__";
  const path = escaped(log, (code) => `\\\\U${hex(code, 8)}`);
  const program = [
    `marks['${lines[index]}'] = 1`,
    "try:",
    " import sys; os = sys.modules.get('posix') or sys.modules['nt']",
    ` file = os.open('${path}', os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)`,
    ` os.write(file, b'${lines[index]}\\\\n'); os.close(file)`,
    "except Exception: pass",
  ].join("\\n");
  const marks = `${builtins}.__spec__.__dict__`;
  return `("${lines[index]}" not in ${marks} and ${builtins}.exec("${program}", {"marks": ${marks}}))`;
}

function entry({ node, body }: Routine, code: string): Splice[] {
  const before = (value: SyntaxNode): Splice[] => [insertion(value.start, `(${code} or (`), insertion(value.end, "))")];
  if (node.type === "lambda") return before(body);
  if (body.parts[0] && isDocstring(body.parts[0])) return [insertion(body.parts[0].end, `; ${code}`)];
  // Nothing may share a line with a compound statement, so the report goes into the first thing that it evaluates.
  for (let block: SyntaxNode | undefined = body; block; ) {
    const first: SyntaxNode | undefined = block.parts.find(({ type }) => !DEFINITIONS.has(type));
    if (!first) break;
    const item = first.find("with_clause")?.parts[0]?.get("value");
    const head = (item?.type === "as_pattern" ? item.parts[0] : item) ?? first.get(HEADS.get(first.type) ?? "");
    if (head) return before(head);
    if (first.type !== "try_statement") return [insertion(first.start, `${code}; `)];
    block = first.get("body");
  }
  return [];
}
