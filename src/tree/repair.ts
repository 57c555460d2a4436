// People type prose into frontmatter without quoting it. YAML then fails, or worse, reads "Shows: totals" as a map and
// cuts "The #1 cause" short. Such text is quoted here before YAML sees it, line for line, so line numbers hold.

const PROSE_KEYS = new Set(["description", "intent", "reason", "remedy"]);
const ENTRY = /^( *)(- +)?(?:([\w-]+):(?: +|$))?/;
const FIELD = /^\s*(scope|description|intent|outcomes|desired|undesired|alignment|status):( |$)/;
const BLOCK_SCALAR = /^[|>][\d+-]{0,2}\s*(#.*)?$/;

interface Repaired {
  text: string;
  /** The lines, from 1, that were changed. */
  lines: number[];
}

export function repairYaml(source: string): Repaired {
  const lines = source.split("\n");
  const repaired = new Set<number>();
  let topKey = "";
  for (let at = 0; at < lines.length; at++) {
    const line = withPlainSpaces(lines[at] ?? "");
    if (line !== lines[at]) repaired.add(at + 1);
    lines[at] = line;
    const [head = "", indent = "", dash = "", key] = ENTRY.exec(line) ?? [];
    if (!dash && !key) continue;
    if (key && !indent && !dash) topKey = key;

    const isOutcome = topKey === "outcomes" && dash !== "";
    const isProse = isOutcome || PROSE_KEYS.has(key ?? "");
    const start = isOutcome ? indent.length + dash.length : head.length;
    const first = line.slice(start).trim();
    if (first.startsWith("#") && !(isProse && /^#\w/.test(first))) continue;
    // `intent:` with its text on the lines below is still prose. Any other bare key opens a map or a list.
    if (first === "" && (!isProse || /^\s*(- |["'])/.test(lines[at + 1] ?? ""))) continue;

    const isBlock = BLOCK_SCALAR.test(first);
    const end = endOfValue(lines, at, indent.length + (key && !isOutcome ? dash.length : 0), isBlock);
    const rest = lines.slice(at + 1, end).map((next) => next.trim());
    const parts = [first, ...rest].filter((part, index) => part !== "" && (index === 0 || !/^#( |$)/.test(part)));
    const typed = withoutComment(parts.join(" "));
    if (!isBlock && (isProse ? isUnsafeProse(typed) : end === at + 1 && isInvalidPlain(typed, !!key))) {
      lines.fill("", at + 1, end);
      lines[at] = `${line.slice(0, start).trimEnd()} ${JSON.stringify(typed)}`;
      repaired.add(at + 1);
    }
    at = end - 1;
  }
  return { text: lines.join("\n"), lines: [...repaired] };
}

/** To YAML a no-break or ideographic space is a letter, which would make one text of a key and its value. */
function withPlainSpaces(line: string): string {
  return line.replace(/^\s*(?:-\s+)?(?:[\w-]+:\s+)?/, (head) => head.replace(/[\u00a0\u3000]/g, " "));
}

/** The index after the last line that is indented under a value. A misplaced field is an error, not more prose. */
function endOfValue(lines: string[], at: number, indent: number, isBlock: boolean): number {
  let end = at + 1;
  for (let next = end; next < lines.length; next++) {
    const line = lines[next] ?? "";
    if (line.trim() === "") continue;
    if (line.search(/[^ ]/) <= indent || (!isBlock && FIELD.test(line))) break;
    end = next + 1;
  }
  return end;
}

/** `# ` starts a real comment when it is set apart, by two spaces or a finished sentence. */
function withoutComment(text: string): string {
  if (/^["']/.test(text)) return text;
  const comment = text.search(/(?<=[\s.!?])\s#( |$)/);
  return comment < 0 ? text : text.slice(0, comment).trimEnd();
}

function isUnsafeProse(text: string): boolean {
  const quoted = /^(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'(?!'))/.exec(text)?.[0];
  if (quoted) return !/^(\s+#.*)?$/.test(text.slice(quoted.length));
  // An unclosed quote or bracket is beyond repair, and anchors and aliases are meant as YAML.
  if (/^["']|^&[\w-]+( |$)|^\*[\w-]+$|^!!/.test(text)) return false;
  if (/^[[{]/.test(text)) return /[\]}]/.test(text) && !/^(\[\s*\]|\{\s*\})$/.test(text);
  return /^[`@*&!%|>,#\]}]|^[-?] |:(\s|$)|\s#/.test(text);
}

/** What no YAML reader accepts, such as the package `@scope/name` or the glob `*.sql`. */
function isInvalidPlain(text: string, afterKey: boolean): boolean {
  return /^[`@]|^\*[*./]/.test(text) || (afterKey && !/^["'[{&*!]/.test(text) && /: /.test(text.split(" #")[0] ?? ""));
}
