import { Composer, type CST, type Document, isNode, isScalar, Lexer, LineCounter, Parser, visit } from "yaml";
import { Failure } from "./failure.js";

const MAX_NESTING = 100;
const MAX_ALIASES = 100;
/** YAML sets this limit itself, except after `?`. A key cannot be split across the pages of an answer. */
const MAX_KEY_LENGTH = 1024;

export interface Yaml {
  document: Document;
  /** The plain value; null for an empty file. */
  value: unknown;
  /** The line, from 1, of an offset in the text. */
  lineAt(offset: number): number;
}

/** Parses YAML 1.2. A fault is a `parse_error` whose details hold its `line` and `reason`. */
export function parseYaml(text: string, path: string): Yaml {
  const fault = (line: number, reason: string): Failure =>
    new Failure("parse_error", `${path}:${line}: ${reason}`, "Correct the YAML on that line.", { path, line, reason });

  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => Math.max(lineCounter.linePos(offset).line, 1);
  const tokens = shallowTokens(text, lineCounter, (offset) =>
    fault(lineAt(offset), `YAML is nested more than ${MAX_NESTING} deep.`),
  );
  // The library's own check for repeated keys takes quadratic time.
  const composer = new Composer({ uniqueKeys: false, logLevel: "error" });
  const [document, second] = composer.compose(tokens, true, text.length);
  if (!document || second) throw fault(lineAt(second?.range[0] ?? 0), "There is more than one YAML document.");
  const [error] = document.errors;
  if (error) throw fault(lineAt(error.pos[0]), error.message);

  let aliases = 0;
  let firstAlias = 0;
  visit(document, {
    Map(_key, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        const [start = 0, end = 0] = (isNode(key) && key.range) || [];
        if (end - start > MAX_KEY_LENGTH) throw fault(lineAt(start), `A key is over ${MAX_KEY_LENGTH} characters.`);
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) throw fault(lineAt(start), `The key "${key.value}" is given twice.`);
        seen.add(key.value);
      }
    },
    Alias(_key, alias, parents) {
      const offset = alias.range?.[0] ?? 0;
      if (aliases++ === 0) firstAlias = offset;
      if (aliases > MAX_ALIASES * 10) throw fault(lineAt(offset), "There are too many YAML aliases.");
      if (parents.some((parent) => "anchor" in parent && parent.anchor === alias.source)) {
        throw fault(lineAt(offset), `The alias *${alias.source} contains itself.`);
      }
    },
  });

  try {
    return { document, value: document.toJS({ maxAliasCount: MAX_ALIASES }), lineAt };
  } catch (cause) {
    throw fault(lineAt(firstAlias), `YAML aliases cannot be expanded: ${(cause as Error).message}`);
  }
}

/** Changes YAML through its document, which keeps comments, order and unknown keys. */
export function editYaml(text: string, path: string, edit: (document: Document) => void): string {
  const { document } = parseYaml(text, path);
  const print = (): string => document.toString({ lineWidth: 0 });
  const before = print();
  edit(document);
  const after = print();
  return after === before ? text : after;
}

/** The library's first two stages, stopped at a depth that its later, recursive ones could not bear. */
function* shallowTokens(text: string, lines: LineCounter, tooDeep: (offset: number) => Failure): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    const { offset } = parser;
    yield* parser.next(lexeme);
    // The stack also holds the document, and the scalar being read.
    if (parser.stack.length > MAX_NESTING + 2) throw tooDeep(offset);
  }
  yield* parser.end();
}
