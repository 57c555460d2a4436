import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { goWatcher } from "../../src/watch/go.js";
import { folder, write } from "../support/folders.js";
import { describeWith, watchedRun } from "./watched-run.js";

// The set-up gives each test file an empty cache folder, in which Go would compile its runtime anew.
const env = {
  GOCACHE: process.env.GOCACHE ?? join(tmpdir(), "intentree-go-build"),
  GOPROXY: "off",
  GOFLAGS: "-vet=off",
};

function project(files) {
  const root = join(folder(), "my project é");
  write(root, { "go.mod": "module ex.com/p\ngo 1.19\n", ...files });
  return root;
}

const test = (name, imports, body, more = "") => ({
  [`${name}/it_test.go`]: `package ${name}\nimport ("testing"; ${imports})\n${more}\nfunc TestIt(t *testing.T) { ${body} }\n`,
});

const FILES = {
  "base/base.go": 'package base\nimport "embed"\n//go:embed pages/*.txt all:tree\nvar Files embed.FS\n',
  "base/base_test.go": "package base\n",
  "base/pages/a.txt": "",
  "base/pages/b.md": "",
  "base/tree/deep/c": "",
  "tagged/tagged.go": "package tagged\n",
  "top/top.go": 'package top\nimport _ "ex.com/p/base"\n',
  "top/extra.go": '//go:build extra\n\npackage top\nimport _ "ex.com/p/tagged"\n',
  "top/it_test.go": 'package top_test\nimport ("testing"; _ "ex.com/p/top")\nfunc TestIt(t *testing.T) {}\n',
  ".gitignore": "out",
  "data/a": "",
  "data/b": "",
  "data/list/x": "",
  "load/load.go":
    'package load\nimport system "os"\ntype T struct{}\nfunc (T) Get() int { system.ReadFile("../data/a"); return 1 }\nfunc New() int { return T{}.Get() }\n',
  ...test(
    "reads",
    '"os"; "errors"; "ex.com/p/load"',
    'load.New(); os.WriteFile("out", nil, 0o666); os.Chdir("../data"); os.ReadDir("list"); os.Stat("none")',
    'var E = errors.New("")',
  ),
  ...test("early", '"ex.com/p/load"', "", "var X = load.New()"),
  ...test("setup", '"os"', "", 'func TestMain(m *testing.M) { os.ReadFile("../data/b"); os.Exit(m.Run()) }'),
  ...test("starts", '"os/exec"', 'exec.Command("cat", "../data/b").Run()'),
  ...test("links", '"os"', 'os.Symlink("a", t.TempDir()+"/b")'),
  "updates/count": "",
  ...test("updates", '"os"', 'file, _ := os.OpenFile("count", os.O_RDWR, 0); file.WriteString("1")'),
  ...test("ends", '"os"', "os.Exit(1)"),
};
const TESTS = Object.keys(FILES).filter((file) => file.endsWith("it_test.go"));

describeWith("go version", "watching go test", () => {
  let run: Awaited<ReturnType<typeof watchedRun>>;
  const of = (name) => run.seen[`${name}/it_test.go`];
  beforeAll(async () => {
    const root = project({ ...FILES, "test.sh": "go test -tags extra ./..." });
    run = await watchedRun(goWatcher, root, "sh test.sh", TESTS, { env });
  });

  it("changes no result, and keeps the user's flags", () => {
    expect(run.output.match(/^FAIL\tex.com\S+/gm)).toEqual(["FAIL\tex.com/p/ends"]);
    expect(run.added.GOFLAGS).toMatch(/^-vet=off -count=1 -exec=/);
  });

  it("gives a test the packages that were linked under a hidden tag, with their embedded files", () => {
    expect(of("top")).toMatchObject({
      loaded: ["base/base.go", "tagged/tagged.go", "top/extra.go", "top/it_test.go", "top/top.go"],
      read: ["base/pages/a.txt", "base/tree/deep/c"],
      listed: ["base", "base/pages", "base/tree", "base/tree/deep", "tagged", "top"],
      blind: undefined,
    });
  });

  it("sees files read, listed and sought, but not an ignored one that was written", () => {
    expect(of("updates").read).toEqual(["updates/count"]);
    expect(of("reads")).toMatchObject({
      read: ["data/a"],
      listed: ["data/list", "load", "reads"],
      probed: ["data", "data/none"],
      blind: undefined,
    });
  });

  it.each([
    ["early", "early/it_test.go may read files before the first test"],
    ["setup", "setup/it_test.go may read files before the first test"],
    ["starts", "starts/it_test.go can start programs"],
    ["links", "links/it_test.go makes links"],
    ["ends", "ended before Go had written its log"],
  ])("is blind where the log may lack something: %s", (name, reason) => {
    expect(of(name).blind).toContain(reason);
  });

  it("is blind where someone else's package reads files at start-up or starts programs, and follows a replaced module", async () => {
    const other = folder({
      "go.mod": "module ex.com/other\n",
      "env/env.go": 'package env\nimport "os"\nfunc init() { os.ReadFile(".env") }\n',
      "run/run.go": 'package run\nimport _ "os/exec"\n',
      "pure/pure.go": "package pure\nfunc F() int { return 1 }\n",
    });
    const root = project({
      "go.mod": `module ex.com/p\ngo 1.19\nrequire (\nex.com/other v0.0.0\nex.com/near v0.0.0\n)\nreplace ex.com/other => "${other}"\nreplace ex.com/near => ./near\n`,
      "near/go.mod": "module ex.com/near\n",
      "near/near.go": "package near\n",
      "cmd/main.go": "package main\nfunc main() {}\n",
      ...test("a", '_ "ex.com/other/env"', ""),
      ...test("c", '_ "ex.com/other/run"', ""),
      ...test("b", '"ex.com/other/pure"; _ "ex.com/near"', "", "var X = pure.F()"),
    });
    const tests = ["a/it_test.go", "b/it_test.go", "c/it_test.go"];
    const { seen } = await watchedRun(goWatcher, root, "go test ./...", tests, { env });
    expect(seen["c/it_test.go"]).toMatchObject({
      loaded: ["c/it_test.go", "cmd/main.go"],
      blind: "it uses ex.com/other/run, which can start programs",
    });
    expect(seen["a/it_test.go"].blind).toContain("before the first test");
    expect(seen["b/it_test.go"]).toMatchObject({ loaded: ["b/it_test.go", "near/near.go"], blind: undefined });
  });

  it("takes no result from Go's test cache, even when it does not watch", async () => {
    const root = project({
      "a/word": "yes",
      ...test("a", '"os"', 'if string(word) != "yes" { t.Fail() }', 'var word, _ = os.ReadFile("word")'),
    });
    const again = () => watchedRun(goWatcher, root, "go test ./...", ["a/it_test.go"], { env, watching: false });
    expect(await again()).toMatchObject({ status: 0, seen: {} });
    write(root, { "a/word": "no" });
    expect((await again()).output).toContain("--- FAIL: TestIt");
  });
});

describeWith("go version && gcc --version", "watching go test with cgo", () => {
  it("compiles again when a header in another folder changes", async () => {
    const root = project({
      "native/limit.h": "#define LIMIT 5\n",
      "m/m.go": 'package m\n\n// #include "../native/limit.h"\nimport "C"\n\nfunc F() int { return int(C.LIMIT) }\n',
      ...test("m", "", "if F() != 5 { t.Fail() }"),
    });
    const again = () =>
      watchedRun(goWatcher, root, "go test ./...", ["m/it_test.go"], { env: { ...env, CGO_ENABLED: "1" } });
    expect(await again()).toMatchObject({
      status: 0,
      seen: { "m/it_test.go": { blind: expect.stringContaining("cgo") } },
    });
    write(root, { "native/limit.h": "#define LIMIT 6\n" });
    expect((await again()).output).toContain("--- FAIL: TestIt");
  });
});
