import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { commit, folder, git, read, repository, snapshot, spec } from "../support/folders.js";
import { cli } from "../support/product.js";
import { mixedProject } from "./project.js";

it("writes where git does not look, and the same bytes each time", async () => {
  const { root } = await mixedProject();
  commit(root);
  const { data } = JSON.parse(cli(root, ["report", "--json"]).stdout);
  expect(data).toMatchObject({ path: ".aide/local/report.html", specs: 5, packs: 1, promises: 9, proven: 2 });
  expect(git(root, "status", "--porcelain")).toBe("");

  const elsewhere = join(folder(), "new folder", "page.html");
  const env = { XDG_CACHE_HOME: folder(), TZ: "Asia/Tokyo", LC_ALL: "tr_TR.UTF-8" };
  expect(cli(root, ["report", "--out", elsewhere], { env }).stdout).toContain("5 specs, 2 of 9 promises proven");
  expect(readFileSync(elsewhere, "utf8")).toBe(read(root, data.path));
  expect(read(root, data.path)).not.toContain(root);
});

it.skipIf(process.platform === "win32")("refuses an --out in the project that is a link out of it", () => {
  const [root, outside] = [folder({ ".aide/intent.aide": "" }), folder({ "kept.txt": "Kept." })];
  symlinkSync(join(outside, "kept.txt"), join(root, "site.html"));
  expect(cli(root, ["report", "--out", "site.html"]).stderr).toContain("outside_root");
  expect(read(outside, "kept.txt")).toBe("Kept.");
});

it("takes --out from the working folder, and writes nothing else", () => {
  const root = repository({ "cart/.aide": spec({ scope: "cart" }) });
  expect(cli(join(root, "cart"), ["report", "-o", "page.html"]).status).toBe(0);
  expect(Object.keys(snapshot(root))).toEqual(["cart/.aide", "cart/page.html"]);
});

it.each([
  ["cart", 2, "is not a file"],
  ["new/", 2, "is not a file"],
  ["", 2, "is not a file"],
  ["cart/.aide/page.html", 1, "cannot be written"],
])("refuses --out %j", (out, status, message) => {
  const root = repository({ "cart/.aide": spec({ scope: "cart" }) });
  expect(cli(root, ["report", "--out", out])).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(git(root, "status", "--porcelain")).toBe("");
});

it("does not follow a local folder that leads out of the root", () => {
  const [root, outside] = [repository({ ".aide/intent.aide": spec() }), folder()];
  symlinkSync(outside, join(root, ".aide/local"));
  expect(JSON.parse(cli(root, ["report", "--json"]).stdout).error.code).toBe("outside_root");
  expect(snapshot(outside)).toEqual({});
});

it("says how to start in a project with no spec", () => {
  const root = repository();
  expect(cli(root, ["report"]).status).toBe(0);
  expect(read(root, ".aide/local/report.html")).toContain("No specs yet");
});

it("shows other tools' specs under their own ids", () => {
  const root = repository({
    ".specify/memory/constitution.md": "# Rules\n\n## Core Principles\n\n### I. Tests first\n\nAlways.\n",
    "specs/001-cart/spec.md": "# Cart\n\n## Requirements\n\n- **FR-001**: Sums the lines.\n",
  });
  cli(root, ["report"]);
  const text = read(root, ".aide/local/report.html").replace(/<[^>]*>/g, "");
  expect(text).toMatch(/constitution spec-kit.*specs\/001-cart spec-kit.*Sums the lines\. FR-001/s);
});
