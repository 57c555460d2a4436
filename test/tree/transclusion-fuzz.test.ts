import fc from "fast-check";
import { expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { Failure } from "../../src/text/failure.js";
import { flatten, parseBlocks } from "../../src/tree/transclusion/blocks.js";
import { withoutMarkers } from "../../src/tree/transclusion/markers.js";
import { transclude } from "../../src/tree/transclusion/transclude.js";
import { folder, read, snapshot } from "../support/folders.js";

const CLOSE = "<!-- {--} -->";
const open = (parameters) => `<!-- {- ${parameters} -} -->`;
const pieces = [
  ...['import="x"', 'source="s"', 'export="y", head=2, tail=2', 'include="s", head=0, tail=0', "head=9"].map(open),
  ...[CLOSE, CLOSE, "<!--", "-->", "{-", "-}", "<!-- {- import=", '"', "```", "````", "~~~", "`", "---", "<div>"],
  ...["\n", "\n", "\n", "\n", "    ", "> ", "- ", "\t", "text", "$&", "客", "\u2028"],
];
const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((parts) => parts.join(""));

it("gives ordered blocks or a problem on a real line for any text", () => {
  let blocksSeen = 0;
  fc.assert(
    fc.property(soup, (text) => {
      const { blocks, problems } = parseBlocks(text);
      for (const { start, from, to, end } of flatten(blocks)) {
        blocksSeen++;
        expect([start, from, to, end]).toEqual([start, from, to, end].sort((a, b) => a - b));
        expect(text.slice(0, start).endsWith("-->") && text.startsWith(CLOSE, end)).toBe(true);
      }
      for (const { line } of problems) expect(text.split("\n")[line - 1]).toContain("<!--");
    }),
    { numRuns: 4000 },
  );
  expect(blocksSeen).toBeGreaterThan(50);
});

it("quotes any text exactly and once, or without a fence refuses it and writes nothing", async () => {
  await fc.assert(
    fc.asyncProperty(soup, fc.constantFrom("", "```\n", "~~~\n"), async (text, fence) => {
      const kept = fence ? 2 : 1;
      const page = `Before\n\n${open(`import="x", head=${kept}, tail=${kept}`)}\n${fence}${fence}${CLOSE}\nAfter\n`;
      const root = folder({ "a.md": page, x: `${text}\n` });
      const outcome = await transclude(new Project(root), ".").catch((error) => error);
      if (outcome instanceof Failure) return void expect([fence, read(root, "a.md")]).toEqual(["", page]);
      const lines = read(root, "a.md").split("\n");
      expect(lines.slice(2 + kept, -2 - kept).join("\n")).toBe(text);
      expect((await transclude(new Project(root), ".")).written).toEqual([]);
      expect(Object.keys(snapshot(root))).toEqual(["a.md", "x"]);
    }),
    { numRuns: 150 },
  );
});

// At this size a quadratic step takes minutes, and the test runs out of time.
it.each([
  ["openings", `${open('source="s"')}\n`, "", 0],
  ["closings on one line", CLOSE, "", 0],
  ["blocks on one line", `${open('import="x", head=0, tail=0')}${CLOSE} `, "", 1],
  ["long heads", `${open('import="x", head=999999')}\n${CLOSE}\n`, "", 0],
  ["unended comments", "<!-- {- a=", "", 0],
  ["spaces in a directive", " ", "<!-- {- import", 0],
  ["commas in a directive", ", ", '<!-- {- import="x"', 0],
  ["a long name", "a", "<!-- {- ", 0],
])("reads a megabyte of %s", (_name, unit, lead, blocksPerUnit) => {
  const repeats = Math.floor(1_000_000 / unit.length);
  const text = `${lead}${unit.repeat(repeats)}! -} -->`;
  expect(parseBlocks(text).blocks).toHaveLength(repeats * blocksPerUnit);
  expect(withoutMarkers(text)).not.toContain(CLOSE);
});
