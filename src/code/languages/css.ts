import type { ImportFact } from "../language.js";
import { type Format, literal } from "../syntax/fingerprint.js";
import { NOTHING, unescapeQuotes } from "../syntax/spelling.js";
import type { SyntaxTree } from "../syntax/tree.js";

/** Style sheets declare no symbols, so they are not a Language: only their fingerprint is taken from syntax. */
export const cssFormat: Format = {
  blocks: new Set(),
  isBody: () => false,
  isDirective: (comment) => /^\/\*\s*(?:stylelint-|autoprefixer|purgecss|rtl:|postcss-)/.test(comment.text),
  respell(node) {
    switch (node.type) {
      case ";":
        return NOTHING;
      case "string_value":
        return [literal(unescapeQuotes(node.text.slice(1, -1)))];
      case "color_value":
        return [node.text.toLowerCase()];
      case "integer_value":
      case "float_value":
        return [node.text.toLowerCase().replace(/^([+-]?)(\d*\.?\d+)/, (_, sign, digits) => sign + Number(digits))];
      case "+":
      case "-":
        // calc() needs the spaces round these.
        if (node.parent?.type !== "binary_expression") return undefined;
        return [node.source.slice(node.start - 1, node.end + 1).replace(/\s/g, " ")];
      default:
        return undefined;
    }
  },
};

/** The files that `@import`, `url()` and `composes … from` name. */
export function cssImports(tree: SyntaxTree): ImportFact[] {
  return tree.nodes.flatMap((node): ImportFact[] => {
    const isUrl = node.parent?.type === "arguments" && node.parent.previous?.text === "url" && node.named;
    const isImport = node.type === "string_value" && /^(?:@import|from)$/.test(node.previous?.text ?? "");
    const specifier = isUrl || isImport ? node.text.replace(/^["']|["']$/g, "") : "";
    if (!specifier || /^(?:[a-z]+:|[/#])/i.test(specifier)) return [];
    return [{ specifier, line: tree.lineOf(node.start), kind: "file" }];
  });
}
