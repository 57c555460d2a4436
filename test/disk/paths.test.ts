import { mkdirSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join, win32 } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { pathMatcher } from "../../src/disk/walk/globs.js";
import { toProjectPath } from "../../src/text/paths.js";
import { folder, git, repository, snapshot, spec, write } from "../support/folders.js";
import { CODE, projectServer } from "../tree/projects.js";

const open = await projectServer();
const specsAt = (...folders) => Object.fromEntries(folders.map((name) => [`${name}/.aide`, spec()]));

describe("the walk", () => {
  it("enters a source folder named build, but no ignored folder, node_modules or .git", async () => {
    const files = specsAt("src/build", "dist", "out/a", "node_modules/a", "src/node_modules/a", ".git/a");
    expect(await open({ ...files, ".gitignore": "/out\n" }).paths()).toEqual(["dist/.aide", "src/build/.aide"]);
  });

  it("follows a nested .gitignore that takes a rule back", async () => {
    const files = { ...specsAt("gen", "a/gen", "[b]/gen", "[b]/tmp", "tmp"), ".gitignore": "gen/\n" };
    const project = open({ ...files, "[b]/.gitignore": "!gen/\ntmp\n" });
    expect(await project.paths()).toEqual(["[b]/gen/.aide", "tmp/.aide"]);
  });

  it("lists what git lists, under any nested rules", async () => {
    const files = ["x.md", "a/x.md", "a/y.ts", "a/b/x.md", "a/b/a/y.ts", "b/y.ts", "b/a/x.md"];
    const root = repository();
    write(root, Object.fromEntries(files.map((file) => [file, ""])));
    const pattern = fc.constantFrom("a", "b/", "/b", "*.md", "/x.md", "b/x.md", "**/y.ts", "a/*", "*", "*/", "b/**");
    const rule = fc.tuple(fc.constantFrom("", "!"), pattern).map((parts) => parts.join(""));
    const rules = fc.array(rule, { maxLength: 3 }).map((lines) => lines.join("\n"));
    await fc.assert(
      fc.asyncProperty(rules, rules, rules, async (top, middle, deep) => {
        write(root, { ".gitignore": top, "a/.gitignore": middle, "a/b/.gitignore": deep });
        const listed = git(root, "ls-files", "--others", "--exclude-per-directory=.gitignore");
        expect((await new Project(root).walk()).sort()).toEqual(listed.split("\n").filter(Boolean).sort());
      }),
      { numRuns: 150 },
    );
  });

  it("sees each change at once, a rewrite of the same size included", async () => {
    const project = open(specsAt("a", "b"));
    for (const description of ["One.", "Two.", "Six."]) {
      write(project.root, { "a/.aide": spec({ description }) });
      expect((await project.file("a/.aide")).summary).toBe(description);
    }
    for (const description of ["Ten.", "Few."]) {
      // As `cp -p` leaves it: the same time, and old enough for its stamp to be believed.
      write(project.root, { "a/.aide": spec({ description }) });
      utimesSync(join(project.root, "a/.aide"), 1000.5, 1000.5);
      await setTimeout(150);
      expect((await project.file("a/.aide")).summary).toBe(description);
    }
    write(project.root, { ...specsAt("c"), ".gitignore": "b\n" });
    rmSync(join(project.root, "a/.aide"));
    expect(await project.paths()).toEqual(["c/.aide"]);
  });
});

describe("a path", () => {
  it.each(["客户 (beta)", "[slug]", "{a,b}", "!not", "a%20b"])("such as %s is never a glob", async (name) => {
    const project = open({ ...specsAt(name, "s", "a"), [`${name}/a.ts`]: CODE });
    expect((await project.call("discover", { path: name })).files.map(({ path }) => path)).toEqual([`${name}/.aide`]);
    expect((await project.call("validate", { path: name })).total).toBe(0);
  });

  it("may be absolute, a URI, dotted or backslashed, and comes back in one form", async () => {
    const { root, call } = open(specsAt("src/my cart"));
    const absolute = join(root, "src/my cart");
    for (const path of [absolute, pathToFileURL(absolute).href, "./src/x/../my cart/", ".\\src\\my cart\\.aide"]) {
      expect((await call("read", { path })).path).toBe("src/my cart/.aide");
    }
  });
});

describe("links", () => {
  it("that loop end no walk", async () => {
    const project = open({ ...specsAt("a"), "a/a.ts": CODE, "b/b.ts": CODE });
    symlinkSync("..", join(project.root, "a/up"));
    symlinkSync(".aide", join(project.root, "b/.aide"));
    expect(await project.faults()).toEqual(["parse-error b/.aide:1"]);
    expect((await project.call("read", { path: "a/up/a/up/a" })).path).toBe("a/.aide");
    expect((await project.fail("read", { path: "b/.aide" })).code).toBe("not_found");
  });

  it("out of the root are neither read nor written through", async () => {
    const outside = folder({ ".aide": spec({ desired: ["Classified."] }), "plan.aide": "- [ ] Classified.\n" });
    const project = open({ "file/a.ts": CODE, "plan/.aide": spec(), "plan/a.ts": CODE, "dangling/.aide": spec() });
    const link = (from, to) => symlinkSync(join(outside, to), join(project.root, from));
    link("folder", ".");
    link(".aide", ".");
    link("file/.aide", ".aide");
    link("plan/plan.aide", "plan.aide");
    link("dangling/.aide.lock", "new.lock");
    const before = snapshot(outside);

    for (const [tool, input] of [
      ["read", { path: "file/.aide" }],
      ["read", { path: "file" }],
      ["read", { path: "folder/.aide", section: "all" }],
      ["discover", { path: "folder" }],
      ["validate", { path: "folder" }],
      ["scaffold", { directory: "folder/new", type: "intent" }],
      ["scaffold", { directory: ".", type: "plan" }],
      ["work", { operation: "tick", path: "plan", item: "1" }],
      ["anchor", { operation: "seal", spec: "dangling", note: "Read." }],
    ]) {
      expect([tool, input, (await project.fail(tool, input)).code]).toEqual([tool, input, "outside_root"]);
    }
    const seen = [
      await project.call("discover", { path: "." }),
      await project.call("discover", { query: "classified" }),
      await project.outcomes("file/a.ts"),
    ];
    expect(JSON.stringify(seen)).not.toContain("Classified");
    expect(await project.faults("parse-error")).toContain("parse-error file/.aide:1");
    expect(snapshot(outside)).toEqual(before);
  });

  it("within the root are followed, and stay links when their file is edited", async () => {
    const { root, call } = open({ "shared/plan.md": "- [ ] a\n", ...specsAt("a") });
    symlinkSync("../shared/plan.md", join(root, "a/plan.aide"));
    await call("work", { operation: "tick", path: "a", item: "1" });
    expect(snapshot(root)).toEqual({ "shared/plan.md": "- [x] a\n", "a/.aide": spec() });
  });

  it("to the folder next door are outside, though its name starts like the root's", async () => {
    const parent = folder({ "shop-old/.aide": spec() });
    mkdirSync(join(parent, "shop"));
    symlinkSync("../shop-old", join(parent, "shop/old"));
    expect((await open(join(parent, "shop")).fail("read", { path: "old" })).code).toBe("outside_root");
  });
});

describe("Windows forms", () => {
  it.each([
    ["C:\\shop", "C:\\shop", "."],
    ["C:\\shop", "c:\\Shop\\src\\cart", "src/cart"],
    ["C:\\shop\\", "C:/shop/src/cart/", "src/cart"],
    ["C:\\shop", "C:\\shop\\..cache", "..cache"],
    ["C:\\shop", "C:\\shop-old\\a", undefined],
    ["C:\\shop", "C:\\shop\\..\\a", undefined],
    ["C:\\shop", "D:\\shop\\a", undefined],
    ["C:\\shop", "\\\\server\\share\\shop", undefined],
    ["\\\\server\\share\\shop", "\\\\server\\share\\shop\\a\\b", "a/b"],
    ["\\\\server\\share\\shop", "\\\\server\\other\\shop\\a", undefined],
  ])("under %s, %s is %s", (root, absolute, expected) => {
    expect(toProjectPath(root, absolute, win32)).toBe(expected);
  });

  it.each(["..\\other", "a\\..\\..\\other", "Z:\\other", "z:/other"])("%s is outside the root", async (path) => {
    expect((await open().fail("read", { path })).code).toBe("outside_root");
  });

  it("match as globs", () => {
    expect(["src/db/a.ts", "src/ui/a.ts"].filter(pathMatcher([".\\src\\db\\**\\*.ts"]))).toEqual(["src/db/a.ts"]);
  });

  it("name the file that a spec is about", async () => {
    const { outcomes } = open({
      ".aide/sum.aide": spec({ scope: "src\\sum.ts" }),
      "src/sum.ts": CODE,
      "src/b.ts": CODE,
    });
    expect(await outcomes("src/sum.ts")).toHaveLength(2);
    expect(await outcomes("src/b.ts")).toEqual([]);
  });
});
