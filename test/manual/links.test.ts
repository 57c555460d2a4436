import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { pages, parse, root, textOf } from "./pages.js";

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(markdown: string): string[] {
  const tokens = parse(markdown);
  const slugs = tokens
    .filter((_, at) => tokens[at - 1]?.type === "heading_open")
    .map((heading) => (heading.children ?? []).map(({ content }) => content).join(""))
    .map((title) => title.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, ""))
    .map((title) => title.replaceAll(" ", "-"));
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

const anchors = new Map(pages.map((page) => [page, anchorsOf(textOf(page))]));

function relativeLinks(page: string, markdown: string): { link: string; path: string; anchor?: string }[] {
  return parse(markdown)
    .flatMap((token) => token.children ?? [])
    .flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? [])
    .map(String)
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [file, anchor] = link.split("#").map(decodeURIComponent);
      return { link, path: file ? posix.join(posix.dirname(page), file) : page, anchor };
    });
}

function brokenLinks(page: string, markdown: string): string[] {
  return relativeLinks(page, markdown)
    .filter(
      ({ path, anchor }) =>
        !existsSync(join(root, path)) || (anchor && !(anchors.get(path) ?? anchorsOf(textOf(path))).includes(anchor)),
    )
    .map(({ link }) => `${page}: ${link}`);
}

test("every relative link and anchor of the manual leads somewhere", () => {
  expect(pages.flatMap((page) => brokenLinks(page, textOf(page)))).toEqual([]);
});

test("a link to no file or to no heading is found", () => {
  const markdown = "[a](gone.md) ![b](gone.png) [c](../README.md#gone) [d](#gone) [e](../README.md#limits) `[f](g.md)`";
  expect(brokenLinks("docs/cli.md", markdown)).toEqual(
    ["gone.md", "gone.png", "../README.md#gone", "#gone"].map((link) => `docs/cli.md: ${link}`),
  );
});

test("the README links to every page", () => {
  const linked = relativeLinks("README.md", textOf("README.md")).map(({ path }) => path);
  expect(pages.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});
