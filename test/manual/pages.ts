import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import MarkdownIt, { type Token } from "markdown-it";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Every page of the manual, as a path from the root. */
export const pages: string[] = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page: string): string => readFileSync(join(root, page), "utf8");

const parser = new MarkdownIt({ html: true });

export const parse = (markdown: string): Token[] => parser.parse(markdown, {});
