import {
  addsNumbers,
  escaped,
  type FaultRules,
  hex,
  insertion,
  negatedWithBang,
  otherValue,
  type Routine,
  type Splice,
  swappedOperator,
  type Trace,
} from "../../faults/rules.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";
import { attributesOf, typeName } from "./links.js";

const ITEMS = words("function_item mod_item impl_item trait_item");
const LEFT_WHOLE =
  /^#!?\[\s*(?:cfg\((?:all\()?\s*test\b|(?:\w+::)*(?:test|rstest|test_case|bench|\w+_test|quickcheck)\b|(?:unsafe\()?naked)/;
const ASIDES = words(`macro_invocation macro_definition attribute_item type_arguments array_type const_item static_item
  enum_item const_block`);
const LOOPS = new Map<string, "counted" | "open">([
  ["for_expression", "counted"],
  ["while_expression", "open"],
  ["loop_expression", "open"],
]);
const HAS_DEFAULT = words("String Vec VecDeque HashMap HashSet BTreeMap BTreeSet PathBuf OsString Duration");
/** How deep the value for a type such as `Result<(A, Option<B>)>` is looked for. */
const MAX_TYPE_DEPTH = 4;

export const faults: FaultRules = {
  routineAt(node) {
    const body = node.type === "function_item" ? node.get("body") : undefined;
    return body && { node, body, name: node.get("name")?.text ?? "", closure: false };
  },
  scopeAt(node) {
    if (node.type === "impl_item") return typeName(node.get("type")) ?? "impl";
    return node.type === "mod_item" || node.type === "trait_item" ? node.get("name")?.text : undefined;
  },
  isExcluded(node) {
    const inner =
      node.type === "source_file" || node.type === "declaration_list" ? node.all("inner_attribute_item") : [];
    return (ITEMS.has(node.type) ? attributesOf(node) : inner).some(({ text }) => LEFT_WHOLE.test(text));
  },
  isAside: (node) =>
    ASIDES.has(node.type) ||
    node.field === "pattern" ||
    node.field === "length" ||
    (node.type === "arguments" && /^Err$|\.(?:expect|context|map_err)$/.test(node.previous?.text.slice(-10) ?? "")),
  calleeOf: (node) => (node.type === "macro_invocation" ? node.get("macro")?.text : undefined),
  loopAt: (node) => LOOPS.get(node.type),
  emptied,
  conditionOf(node) {
    const condition = node.type === "if_expression" ? node.get("condition") : undefined;
    return condition?.type.startsWith("let_") ? undefined : condition;
  },
  negated: negatedWithBang,
  operatorOf(node) {
    if (node.type !== "binary_expression" && node.type !== "compound_assignment_expr") return undefined;
    const swap = swappedOperator(node.get("operator"));
    // After a cast, `<` opens a list of type arguments.
    if (swap?.[1] === "<" && /\bas \w+$/.test(node.get("left")?.text.slice(-40) ?? "")) return undefined;
    const isNumber = ({ type, text }: SyntaxNode): boolean =>
      /^(?:integer|float)_literal$/.test(type) || /\.len\(\)$/.test(text);
    return swap?.[0].type[0] !== "+" || addsNumbers(node, isNumber) ? swap : undefined;
  },
  constantOf(node) {
    const isLiteral = /^(?:integer|float|boolean)_literal$/.test(node.type);
    // `pair.0` is a field, and the compiler checks an index against an array's length.
    return isLiteral && !/^(?:field|index)_expression$/.test(node.parent?.type ?? "")
      ? otherValue(node.text)
      : undefined;
  },
  // A constant function can write nothing.
  trace: (routines, where) =>
    routines.flatMap(({ node, body }, index) => (isConstant(node) ? [] : atStart(body, report(where, index)))),
};

function isConstant(node: SyntaxNode): boolean {
  return node.find("function_modifiers")?.find("const") !== undefined;
}

function atStart(body: SyntaxNode, code: string): Splice {
  return insertion(body.all("inner_attribute_item").at(-1)?.end ?? body.start + 1, ` ${code}`);
}

function emptied({ node, body }: Routine): Splice | undefined {
  const type = node.get("return_type");
  const zero = type ? zeroOf(type, node, 0) : "()";
  const statements = body.parts.map(({ text }) => text.replace(/^return |;$/g, ""));
  const isIdle = (text: string): boolean =>
    text === zero || /^(?:(?:\w+::(?:new|default)\(\)|vec!\[\])$|(?:unimplemented|todo|unreachable)!)/.test(text);
  if (zero === undefined || statements.every(isIdle)) return undefined;
  return atStart(body, `if true { return${zero === "()" ? "" : ` ${zero}`}; }`);
}

function zeroOf(type: SyntaxNode, fn: SyntaxNode, depth: number): string | undefined {
  const { text } = type;
  if (depth > MAX_TYPE_DEPTH) return undefined;
  if (/^[iu](?:\d+|size)$/.test(text)) return "0";
  if (/^f(?:32|64)$/.test(text)) return "0.0";
  if (text === "bool") return "false";
  if (text === "char") return "'\\0'";
  if (text === "()") return text;
  if (type.type === "reference_type") {
    const target = type.get("type");
    const isMutable = type.find("mutable_specifier") !== undefined;
    if (target?.type === "array_type" && !target.get("length")) return isMutable ? "&mut []" : "&[]";
    return target?.text === "str" && !isMutable ? '""' : undefined;
  }
  if (type.type === "tuple_type") {
    const zeros = type.parts.map((part) => zeroOf(part, fn, depth + 1));
    return zeros.includes(undefined) ? undefined : `(${zeros.join(", ")}${zeros.length === 1 ? "," : ""})`;
  }
  if (!/type_identifier$|^generic_type$/.test(type.type)) return undefined;
  const path = (type.get("type") ?? type).text;
  const name = path.split("::").at(-1) ?? "";
  const given = type.get("type_arguments")?.parts.filter((part) => part.type !== "lifetime") ?? [];
  if (name === "Option") return "None";
  if (name === "Result") {
    const formats = path.endsWith("fmt::Result") || fn.get("name")?.text === "fmt";
    const value = given[0] ? zeroOf(given[0], fn, depth + 1) : formats ? "()" : undefined;
    return value && `Ok(${value})`;
  }
  // A map's third argument, or a set's second, is a hasher that may have no default.
  const isPlain = given.length <= (name.endsWith("Map") ? 2 : 1);
  const hasDefault = (HAS_DEFAULT.has(name) && isPlain) || (name === "Cow" && given[0]?.text === "str");
  return (hasDefault || derivesDefault(text, fn)) && !isConstant(fn) ? "Default::default()" : undefined;
}

/** Of a type without parameters that is declared beside the function or its `impl`. */
function derivesDefault(name: string, fn: SyntaxNode): boolean {
  const impl = fn.parent?.parent?.type === "impl_item" ? fn.parent.parent : undefined;
  const wanted = name === "Self" ? impl?.get("type")?.text : name;
  const item = (impl ?? fn).parent?.all("struct_item", "enum_item").find((each) => each.get("name")?.text === wanted);
  return item !== undefined && attributesOf(item).some(({ text }) => /^#\[derive\(.*\bDefault\b/s.test(text));
}

/** A block that needs nothing from its module, in any edition, and with `no_std` where the tests run on a host. */
function report({ log, lines }: Trace, index: number): string {
  const atomic = "reached_std::sync::atomic";
  const path = escaped(log, (code) => `\\u{${hex(code, 1)}}`);
  return [
    "#[allow(unused_qualifications)] { extern crate std as reached_std;",
    `static REACHED: ${atomic}::AtomicBool = ${atomic}::AtomicBool::new(false);`,
    `if !REACHED.load(${atomic}::Ordering::Relaxed) && !REACHED.swap(true, ${atomic}::Ordering::Relaxed) {`,
    `let _ = reached_std::fs::OpenOptions::new().append(true).create(true).open("${path}")`,
    `.and_then(|mut reached_file| reached_std::io::Write::write_all(&mut reached_file, b"${lines[index]}\\n")).is_ok(); } };`,
  ].join(" ");
}
