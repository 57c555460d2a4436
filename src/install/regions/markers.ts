import { blockTokens } from "../../text/markdown-parser.js";
import { append, Malformed, type Region } from "./region.js";

interface Markers {
  start: string;
  end: string;
  /** The original server's marker, which it uses for both ends. */
  inherited?: string;
  /** In Markdown, a marker shown inside a code fence is an example. */
  markdown: boolean;
  /** Where a new block goes. The default is the end of the file. */
  insert?(file: string, block: string): string;
}

/** The lines between two markers, each alone on its line. Anything but one pair in order is malformed. */
export function betweenMarkers(markers: Markers): Region {
  return {
    read(file) {
      const span = locate(file, markers);
      return (
        span &&
        file
          .split("\n")
          .slice(span.first + 1, span.last)
          .join("\n")
          .trimStart()
      );
    },
    write(file, content) {
      const gap = markers.markdown ? "\n" : "";
      const block = `${markers.start}\n${gap}${content}${gap}${markers.end}`;
      const span = locate(file, markers);
      if (span) {
        const lines = file.split("\n");
        return [...lines.slice(0, span.first), block, ...lines.slice(span.last + 1)].join("\n");
      }
      const written = (markers.insert ?? append)(file, `${block}\n`);
      if (!locate(written, markers)) throw new Malformed("It ends inside a code fence. Close the fence.");
      return written;
    },
  };
}

interface Span {
  first: number;
  last: number;
}

function locate(file: string, markers: Markers): Span | undefined {
  const known = [markers.start, markers.end, markers.inherited];
  let found = file
    .split("\n")
    .map((line, index) => ({ marker: line.trim(), index }))
    .filter(({ marker }) => known.includes(marker));
  if (found.length > 0 && markers.markdown) {
    const fenced = fencedLines(file);
    found = found.filter(({ index }) => !fenced.has(index));
  }
  const [first, last] = found;
  if (!first) return undefined;
  if (last && found.length === 2) {
    const inherited = first.marker === markers.inherited && last.marker === markers.inherited;
    if (inherited || (first.marker === markers.start && last.marker === markers.end)) {
      return { first: first.index, last: last.index };
    }
  }
  const where = found.slice(0, 6).map(({ index }) => index + 1);
  throw new Malformed(
    `The markers are not one pair in order (line ${where.join(", ")}). ` +
      `Leave one "${markers.start}" followed by one "${markers.end}", or remove them all.`,
  );
}

function fencedLines(markdown: string): Set<number> {
  const lines = new Set<number>();
  for (const token of blockTokens(markdown, { html: true })) {
    if (token.type !== "fence" || !token.map) continue;
    for (let line = token.map[0]; line < token.map[1]; line++) lines.add(line);
  }
  return lines;
}
