import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { rootAround } from "../../src/project/root.js";
import { commit, folder, git, repository, snapshot, spec } from "../support/folders.js";
import { cli, connect } from "../support/product.js";

const rootOf = async (server) => (await server.call("aide_info")).root;
const uri = (path) => pathToFileURL(path).href;

describe("the root", () => {
  it.each([".aide/intent.aide", ".ae_hub/hub.yaml", ".git/HEAD"])("is the nearest folder with %s", (marker) => {
    const root = folder({ ".git/HEAD": "", [`shop/${marker}`]: "", "shop/src/.aide": spec(), "shop/src/a/a.ts": "" });
    const { data } = JSON.parse(cli(join(root, "shop/src/a"), ["info", "--json"]).stdout);
    expect(data.root).toBe(join(root, "shop"));
  });

  it.each([{ "src/.git": "" }, { "src/.git/index": "" }])("passes over a sandbox's stand-in for .git: %j", (files) => {
    const root = folder({ ".git/HEAD": "", ...files });
    expect(rootAround(join(root, "src")).path).toBe(root);
  });

  it("comes from --root as given, then the host's variable, the client's roots and the working folder", async () => {
    const [given, named, offered, cwd] = [1, 2, 3, 4].map(() => folder({ ".aide/intent.aide": "", "src/a.ts": "" }));
    const env = { CLAUDE_PROJECT_DIR: join(named, "src") };
    const roots = [uri(join(offered, "src"))];
    expect(await rootOf(await connect(join(given, "src"), { env, roots, cwd }))).toBe(join(given, "src"));
    expect(await rootOf(await connect(undefined, { env, roots, cwd }))).toBe(named);
    expect(await rootOf(await connect(undefined, { roots, cwd }))).toBe(offered);
    expect(await rootOf(await connect(undefined, { roots: [], cwd }))).toBe(cwd);
  });

  it("works under both spellings when it is reached through a link, in a URI with %20", async () => {
    const real = folder({ "a/.aide": spec() });
    const link = join(folder(), "my shop");
    symlinkSync(real, link);
    for (const server of [await connect(link), await connect(undefined, { roots: [uri(link)], cwd: folder() })]) {
      for (const path of [join(real, "a"), join(link, "a"), uri(join(link, "a"))]) {
        expect((await server.call("aide_read", { path })).path).toBe("a/.aide");
      }
      expect((await server.call("aide_discover", { root: link })).total).toBe(1);
    }
  });

  it("is never written in when it is the home folder by inference, whose repository claims no project", async () => {
    const home = folder({ ".git/HEAD": "", "shop/a.ts": "" });
    const env = { HOME: home, USERPROFILE: home };
    const { fail, call } = await connect(undefined, { cwd: home, env });
    expect((await call("aide_discover")).total).toBe(0);
    expect((await fail("aide_scaffold", { directory: ".", type: "intent" })).code).toBe("unsafe_root");
    expect((await fail("aide_scaffold", { root: home, directory: "shop", type: "intent" })).code).toBe("unsafe_root");
    expect(Object.keys(snapshot(home))).toEqual(["shop/a.ts"]);
    expect(await rootOf(await connect(undefined, { cwd: join(home, "shop"), env }))).toBe(join(home, "shop"));
  });

  it("that does not exist is an error in the envelope", async () => {
    expect((await (await connect(join(folder(), "gone"))).fail("aide_discover")).code).toBe("not_found");
  });
});

describe("a root argument", () => {
  it("may name a subfolder or a client's root, and no other folder or repository", async () => {
    const [ours, offered, other] = [1, 2, 3].map(() => repository({ "shop/a/.aide": spec() }));
    const { call, fail } = await connect(join(ours, "shop"), { roots: [uri(offered)] });
    expect((await call("aide_discover", { root: "a" })).files[0].path).toBe(".aide");
    expect((await call("aide_discover", { root: offered })).total).toBe(1);
    for (const root of [other, "..", ours]) expect((await fail("aide_discover", { root })).code).toBe("outside_root");
  });

  it("may name a worktree, and then only that worktree is written in", async () => {
    const main = repository({ "a/.aide": spec() });
    const linked = join(folder(), "linked");
    git(main, "worktree", "add", "-q", linked);
    const before = snapshot(main);
    await (await connect(main)).call("aide_scaffold", { root: linked, directory: "a", type: "plan" });
    expect(git(linked, "status", "--porcelain")).toBe("?? a/plan.aide");
    expect(snapshot(main)).toEqual(before);
  });
});

describe("a checkout", () => {
  const files = { "a/.aide": spec(), "a/a.ts": "export const a = 1;\n" };

  /** Each takes a repository, and gives the folder to work in. */
  const CHECKOUTS = {
    "a linked worktree kept inside the project"(origin) {
      git(origin, "worktree", "add", "-q", "trees/linked");
      return join(origin, "trees/linked");
    },
    "a submodule"(origin) {
      const outer = repository();
      git(outer, "submodule", "add", "-q", origin, "inner");
      return join(outer, "inner");
    },
    "a shallow clone"(origin) {
      const clone = folder();
      commit(origin);
      git(clone, "clone", "-q", "--depth=1", uri(origin), ".");
      return clone;
    },
    "a repository with no commits"() {
      const root = folder(files);
      git(root, "init", "-q");
      return root;
    },
    "a folder with no git": () => folder({ ...files, ".aide/intent.aide": spec() }),
  };

  it.each(Object.keys(CHECKOUTS))("that is %s works, and takes its own writes", async (name) => {
    const origin = repository(files);
    const root = CHECKOUTS[name](origin);
    const { call } = await connect(undefined, { cwd: join(root, "a") });
    await call("aide_scaffold", { directory: "a", type: "plan" });
    await call("aide_anchor", { operation: "seal", spec: "a", note: "Read." });
    expect((await call("aide_discover", { path: "a" })).files[0].drift).toBe("in-sync");
    expect((await call("aide_validate")).ok).toBe(true);
    expect(Object.keys(snapshot(join(root, "a")))).toEqual([".aide", ".aide.lock", "a.ts", "plan.aide"]);
    expect(JSON.parse(cli(origin, ["discover", "--json"]).stdout).data.total).toBe(1);
  });
});
