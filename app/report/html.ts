/** Markup that is safe to put in a page. Only `html` and `trusted` make it, so any other text is escaped. */
class Markup {
  constructor(readonly source: string) {}
}

export type { Markup };

type Part = Markup | string | number | false | undefined | Part[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** A template whose values stay text, in an element or in a quoted attribute. Its own indentation is dropped. */
export function html(pieces: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(pieces.map((piece, at) => piece.replace(/\n +/g, "\n") + sourceOf(parts[at])).join(""));
}

/** For the page's own style and script. Never for anything that came from a project. */
export function trusted(source: string): Markup {
  return new Markup(source);
}

/** One of intentree's messages, with its `code spans` set as code. */
export function withCode(text: string): Markup {
  return html`${text.split(/`([^`\n]{1,300})`/).map((piece, at) => (at % 2 ? html`<code>${piece}</code>` : piece))}`;
}

/** A path that wraps after its slashes rather than inside a name. */
export function wrappable(path: string): Markup {
  return html`${path.split(/(?<=\/|::)/).map((piece) => html`${piece}<wbr>`)}`;
}

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join("");
  if (part === false || part === undefined) return "";
  // Control characters are not valid HTML, and a direction override would make a name read as another.
  return String(part).replace(/[&<>"'\u202d\u202e]|[^\P{Cc}\n\t]/gu, (character) => ENTITIES[character] ?? "\ufffd");
}
