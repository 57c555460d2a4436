// Most frontmatter is a few sentences and two lists, and a full YAML parse of it would be much of the time that a
// first validation takes. This reads that one form, and gives up at anything else. A test holds it to the full parser,
// and `npm run bench -- frontmatter` fails once it no longer takes under half of that parser's time.

interface PlainFrontmatter {
  fields: Record<string, unknown>;
  lines: Record<string, number>;
}

/** A line at the margin that opens a field, a list's name under `outcomes`, or an item of that list. */
const ENTRY = /^(?:([a-z_]{1,40}):| {2}(desired|undesired):| {4}-)(?: (.+))?$/;
/** Controls, unusual spaces, and spaces that end a line. */
const ODD = /[^\P{C}\n]|[^\S \n]| $/mu;
const PLAIN_START = /^(?:\p{L}|\.$)/u;
const KEYWORD = /^(?:null|true|false|__proto__)$/i;
const NOT_PLAIN = /:(?: |$)|(?:^| )#/;
const QUOTED = /^"([^"\\]*)"$/;

/** `before` is the number of lines in the file before `source`. */
export function readPlainFrontmatter(source: string, before: number): PlainFrontmatter | undefined {
  if (ODD.test(source)) return undefined;
  const rows = source.split("\n");
  const fields: Record<string, unknown> = {};
  const lines: Record<string, number> = {};
  let outcomes: Record<string, string[]> | undefined;
  let list: { kind: string; items: string[] } | undefined;

  for (let at = 0; at < rows.length; at++) {
    if (rows[at] === "") continue;
    const [whole, key, kind, first] = ENTRY.exec(rows[at] ?? "") ?? [];
    const line = before + at + 1;
    // A name with nothing under it is null, and not an empty list.
    const opens = (next: string): boolean => first === undefined && rows[at + 1]?.startsWith(next) === true;
    if (!whole || (key && (KEYWORD.test(key) || Object.hasOwn(fields, key)))) return undefined;

    if (key === "outcomes") {
      if (!opens("  ")) return undefined;
      outcomes = {};
      fields[key] = outcomes;
      lines[key] = line;
    } else if (kind) {
      if (!outcomes || outcomes[kind] || !(first === "[]" || opens("    - "))) return undefined;
      outcomes[kind] = [];
      list = first ? undefined : { kind, items: outcomes[kind] };
    } else {
      const indent = key ? "  " : "      ";
      const rest: string[] = [];
      while (rows[at + 1]?.startsWith(indent)) rest.push(rows[++at]?.slice(indent.length) ?? "");
      const text = first && textOf(first, rest);
      if (text === undefined) return undefined;
      if (key) {
        [outcomes, list] = [undefined, undefined];
        fields[key] = text;
        lines[key] = line;
      } else if (list) {
        lines[`${list.kind}[${list.items.push(text.trim()) - 1}]`] = line;
      } else {
        return undefined;
      }
    }
  }
  return { fields, lines };
}

function textOf(first: string, rest: string[]): string | undefined {
  if (rest.some((row) => row.startsWith(" "))) return undefined;
  if (first === ">" || first === ">-")
    return rest.length > 0 ? rest.join(" ") + (first === ">" ? "\n" : "") : undefined;
  if (first.startsWith('"')) return rest.length === 0 ? QUOTED.exec(first)?.[1] : undefined;
  const text = [first, ...rest].join(" ");
  return PLAIN_START.test(text) && !KEYWORD.test(text) && !NOT_PLAIN.test(text) ? text : undefined;
}
