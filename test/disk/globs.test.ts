import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { expandGlobs } from "../../src/disk/walk/expand.js";
import { folder } from "../support/folders.js";

const paths = ["a.xml", "b.xml", "out/c.xml", "app/[slug]/(beta)/page.ts", "app/.hidden.ts", "node_modules/x/d.xml"];
const root = folder({ ".gitignore": "out\nb.xml\n", ...Object.fromEntries(paths.map((path) => [path, ""])) });
symlinkSync(folder({ "e.xml": "" }), join(root, "elsewhere"), "junction");
const expand = (glob, options) => expandGlobs(new Project(root), [glob], options);

it.each([
  ["**/*.xml", ["a.xml"], ["a.xml", "b.xml", "out/c.xml"]],
  ["{a,b,gone}.xml", ["a.xml"], ["a.xml", "b.xml"]],
  ["{out,elsewhere,..}/*.xml", [], ["out/c.xml"]],
  ["app/[slug]/(beta)/*.ts", ["app/[slug]/(beta)/page.ts"]],
  ["app/*.ts", ["app/.hidden.ts"]],
  ["app/[slug]", ["app/[slug]/(beta)/page.ts"]],
])("%s names files in the root, and ignored ones only when asked", async (glob, kept, all = kept) => {
  expect([await expand(glob), await expand(glob, { ignored: true })]).toEqual([kept, all]);
});

it.each(["{a,b}".repeat(30), "{1..900}{1..900}", "{a..z}{a..z}{a..z}"])("refuses %s at once", async (glob) => {
  await expect(expand(glob)).rejects.toMatchObject({ code: "too_large" });
});
