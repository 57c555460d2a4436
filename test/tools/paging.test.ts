import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { jsonBytes, pagesOf } from "../../tools/paging.js";
import { edit, folder, spec } from "../support/folders.js";
import { cli, connect } from "../support/product.js";

describe("a plan of 100 KB", async () => {
  const steps = Array.from({ length: 120 }, (_, at) => {
    return `### ${at + 1}. Step\n\n- [ ] ${'合計 "😀" \\ \t é '.repeat(40)}\n\n`;
  });
  const plan = `---\nintent: Large.\n---\n## Plan\n\n${steps.join("")}## Decisions\n\nNone.`;
  const path = "a/plan.aide";
  const root = folder({ [path]: plan });
  const { call, fail, pages } = await connect(root);
  const contentOf = async (section) =>
    (await pages("aide_read", { path, section })).map((page) => page.content).join("");

  it("is read whole through cursors, with no byte lost", async () => {
    expect(Buffer.byteLength(plan)).toBeGreaterThan(100_000);
    expect(await contentOf("all")).toBe(plan);
  });

  it("is read by the sections of its outline, each of the size given", async () => {
    const { outline, body } = await call("aide_read", { path });
    expect(body).toBeUndefined();
    const parts = await Promise.all(outline.map(({ section }) => contentOf(section)));
    expect(parts.map((part) => Buffer.byteLength(part))).toEqual(outline.map(({ bytes }) => bytes));
    expect((await contentOf("frontmatter")) + parts.join("")).toBe(plan);
  });

  it("gives one step by its number", async () => {
    expect(await contentOf("1")).toBe(steps[0]);
    expect(await contentOf("117")).toBe(steps[116]);
  });

  it("is printed whole for a person, and its cursors work in another process", async () => {
    expect(cli(root, ["read", path, "all"]).stdout.trimEnd()).toBe(plan);
    const [first, second] = await pages("aide_read", { path, section: "all" });
    const { stdout } = cli(root, ["read", path, "all", "--json", "--cursor", first.cursor]);
    expect(JSON.parse(stdout).data).toEqual(second);
  });

  it("refuses a cursor once it has changed, or in another call", async () => {
    const { cursor } = await call("aide_read", { path, section: "all" });
    expect((await fail("aide_read", { path, section: "Plan", cursor })).code).toBe("stale_cursor");
    edit(root, path, "None.", "Some.");
    expect((await fail("aide_read", { path, section: "all", cursor })).code).toBe("stale_cursor");
  });
});

describe("a tree of 10,000 specs", async () => {
  const paths = Array.from({ length: 10_000 }, (_, at) => `packages/p${at % 50}/m${at}/.aide`);
  const root = folder(Object.fromEntries(paths.map((path) => [path, spec()])));
  const { call, client, envelope, pages } = await connect(root);

  it("can be cancelled once it reports progress, and the server goes on", async () => {
    const abort = new AbortController();
    const options = { signal: abort.signal, onprogress: () => abort.abort(new Error("enough")) };
    await expect(client.callTool({ name: "aide_validate" }, undefined, options)).rejects.toThrow("enough");
    expect((await call("aide_read", { path: paths[0] })).type).toBe("intent");
  });

  it("is mapped in under 8,000 bytes, each spec listed or counted once", async () => {
    const answer = await envelope("aide_discover");
    const { total, files, folders, cursor } = answer.data;
    expect(jsonBytes(answer)).toBeLessThan(8000);
    expect([total, cursor]).toEqual([10_000, undefined]);
    expect(folders.reduce((sum, { count }) => sum + count, files.length)).toBe(10_000);
  });

  it("is validated in under 8,000 bytes, and gives a folder's findings in pages", async () => {
    const answer = await envelope("aide_validate");
    expect(jsonBytes(answer)).toBeLessThan(8000);
    expect(answer.data.counts).toEqual({ "orphaned-spec": 10_000 });
    const all = await pages("aide_validate", { path: "packages/p7" });
    expect(all.length).toBeGreaterThan(1);
    const found = all.flatMap((page) => page.findings.map((finding) => finding.path));
    expect(found).toEqual(paths.filter((path) => path.includes("/p7/")).sort());
  });

  it("answers a common word with the best hits and their total, and narrows by path", async () => {
    const { hits, total, warnings, cursor } = await call("aide_discover", { query: "shoppers" });
    expect([hits.length, total, cursor]).toEqual([50, 10_000, undefined]);
    expect(warnings[0]).toContain("50 of 10000");
    const narrowed = await call("aide_discover", { query: "shoppers", path: "packages/p49/m9999" });
    expect(narrowed).toMatchObject({ total: 1, hits: [{ path: paths[9999], line: 4 }], warnings: [] });
  });
});

it("frontmatter of any shape is paged within the budget", async () => {
  const wide = Array.from({ length: 4000 }, (_, at) => `key${at}: value`).join("\n");
  const deep = Array.from({ length: 90 }, (_, at) => `${" ".repeat(at)}a: ${"x".repeat(900)}\n${" ".repeat(at)}b:`);
  const shapes = [wide, deep.join("\n"), `? ${"k".repeat(50_000)}\n: value`];
  const { pages } = await connect(
    folder(Object.fromEntries(shapes.map((more, at) => [`${at}/.aide`, spec({ more })]))),
  );
  for (const path of ["0", "1", "2"]) expect((await pages("aide_read", { path }))[0].type).toBe("intent");
});

describe("pages", () => {
  const text = (maxLength) => fc.string({ unit: "binary", maxLength, size: "max" });
  const budget = fc.integer({ min: 1000, max: 4000 });

  it("of an answer fit the budget, and join to the same texts and lists", () => {
    const list = fc.array(fc.record({ path: text(20), line: fc.nat() }), { maxLength: 200, size: "max" });
    const answer = fc.record({ total: fc.nat(), content: text(3000), files: list, findings: list });
    fc.assert(
      fc.property(answer, budget, (whole, bytes) => {
        const pages = [...pagesOf(whole, bytes)];
        expect(Math.max(...pages.map(jsonBytes))).toBeLessThanOrEqual(bytes);
        for (const key of ["files", "findings"]) expect(pages.flatMap((page) => page[key])).toEqual(whole[key]);
        expect(pages.map((page) => page.total)).toEqual(pages.map(() => whole.total));
        const parts = pages.map((page) => page.content ?? "");
        expect(parts.every((part) => part.isWellFormed())).toBe(true);
        // A short text stands whole on every page, and a long one is split.
        expect(parts.every((part) => part === whole.content) || parts.join("") === whole.content).toBe(true);
      }),
    );
  });

  it("split an item that is larger than a page, and name it on each", () => {
    fc.assert(
      fc.property(text(3000), budget, (ending, bytes) => {
        const item = { id: "desired[0]", text: "x".repeat(bytes) + ending };
        const pages = [...pagesOf({ outcomes: [item] }, bytes)];
        const parts = pages.flatMap((page) => page.outcomes);
        expect(Math.max(...pages.map(jsonBytes))).toBeLessThanOrEqual(bytes);
        expect(new Set(parts.map(({ id }) => id))).toEqual(new Set([item.id]));
        expect(parts.map((part) => part.text).join("")).toBe(item.text);
      }),
    );
  });
});
