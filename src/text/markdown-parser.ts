// markdown-it, within limits. Left alone it takes gigabytes for 2 MB of lists or table cells, and beyond its own depth
// it drops the rest of the file without a word.
import MarkdownIt, { type Token } from "markdown-it";
import { Failure } from "./failure.js";

const MAX_LINES = 100_000;
/** A list item takes five tokens, and a table cell three. */
const MAX_TOKENS = 300_000;
/** A list and its item are a level each. */
const MAX_LEVEL = 90;

type Parser = InstanceType<typeof MarkdownIt>;

/** Made on first need: a call that finds all in the cache parses nothing. */
const parsers = new Map<boolean, Parser>();

/** The blocks of a text, with their prose left unparsed. */
export function blockTokens(text: string, { html = false } = {}): Token[] {
  let lines = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) lines++;
  if (lines > MAX_LINES) throw tooLarge("has over 100,000 lines");
  const parser = parserFor(html);
  const tokens: Token[] = [];
  parser.block.parse(text, parser, {}, tokens);
  return tokens;
}

/** The inline tokens of a run of prose. */
export function inlineTokens(text: string): Token[] {
  return parserFor(false).parseInline(text, {})[0]?.children ?? [];
}

function parserFor(html: boolean): Parser {
  const parser = parsers.get(html) ?? limitedParser(html);
  parsers.set(html, parser);
  return parser;
}

function limitedParser(html: boolean): Parser {
  const parser = new MarkdownIt({ html });
  parser.block.State = class extends parser.block.State {
    override push(type: string, tag: string, nesting: Token["nesting"]): Token {
      if (this.level > MAX_LEVEL) throw tooLarge("has lists or quotes nested over 45 deep");
      if (this.tokens.length > MAX_TOKENS) throw tooLarge("has over 60,000 lines of lists, paragraphs or tables");
      return super.push(type, tag, nesting);
    }
  };
  parser.inline.ruler.before("text", "limit", ({ tokens }) => {
    if (tokens.length > MAX_TOKENS) throw tooLarge("has a paragraph with over 300,000 marks");
    return false;
  });
  return parser;
}

function tooLarge(cause: string): Failure {
  return new Failure("too_large", `The Markdown ${cause}.`, "Split the file, or move its bulk elsewhere.");
}
