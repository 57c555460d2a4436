import { renameSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { cargoWatcher } from "../../src/watch/cargo.js";
import { folder, write } from "../support/folders.js";
import { describeWith, watchedRun } from "./watched-run.js";

const CARGO = "cargo test --offline --workspace --no-fail-fast";
const manifest = (name, more = "") => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${more}`;

function project(files) {
  const root = join(folder(), "my project é");
  write(root, { ".gitignore": "target", ...files });
  return root;
}

function restore(root, path, text) {
  write(root, { [path]: text });
  utimesSync(join(root, path), 1e9, 1e9);
}

const FILES = {
  "Cargo.toml": '[workspace]\nmembers = ["the-base", "top", "whole"]\nresolver = "2"',
  ".cargo/config.toml": "",
  "schema/v.txt": "1",
  "the-base/Cargo.toml": manifest("the-base", "[lib]\ndoctest = false"),
  "the-base/build.rs":
    'fn main() { println!("cargo:rerun-if-changed=../schema/v.txt"); std::fs::read("../schema/v.txt").unwrap(); }',
  "the-base/src/lib.rs": 'pub const T: &str = include_str!("some text.txt");\n#[cfg(test)] mod tests;',
  "the-base/src/some text.txt": "",
  "the-base/src/tests.rs": '#[test] fn it() { assert_eq!(env!("CARGO_PKG_VERSION"), "0.1.0") }',
  "top/Cargo.toml": manifest("top", '[dependencies]\nthe-base = { path = "../the-base" }'),
  "top/src/lib.rs": "/// ```\n/// top::f();\n/// ```\npub fn f() {}",
  "top/tests/pure.rs": "struct T; impl T { fn exists(self, _: u8) {} }\n#[test] fn it() { top::f(); T.exists(1) }",
  "top/tests/asks.rs": '#[test] fn it() { assert!(std::path::Path::new("src").exists()) }',
  "top/tests/opens.rs": 'use std::{fs, io};\n#[test] fn it() -> io::Result<()> { fs::read("Cargo.toml").map(drop) }',
  "whole/Cargo.toml": manifest("whole", "[lib]\ndoctest = false"),
  "whole/build.rs": "fn main() {}",
  "whole/notes/a.txt": "",
  "whole/src/main.rs": "fn main() {}",
  "whole/src/lib.rs": "#[test] fn it() {}",
};
const TESTS = [
  "the-base/src/tests.rs",
  "top/src/lib.rs",
  "top/tests/pure.rs",
  "top/tests/asks.rs",
  "top/tests/opens.rs",
  "whole/src/lib.rs",
];
const BLIND = ["top/tests/asks.rs", "top/tests/opens.rs"];

describeWith("cargo --version", "watching cargo test", () => {
  let run: Awaited<ReturnType<typeof watchedRun>>;
  beforeAll(async () => {
    run = await watchedRun(cargoWatcher, project(FILES), CARGO, TESTS);
  });

  it("gives a test its crate, its path dependencies, and what they included or their build scripts named", () => {
    expect(run.status).toBe(0);
    const base = ["the-base/build.rs", "the-base/src/lib.rs"];
    const read = [".cargo/config.toml", "schema/v.txt", "the-base/src/some text.txt"];
    expect(run.seen["top/tests/pure.rs"]).toMatchObject({
      loaded: [...base, "top/src/lib.rs", "top/tests/pure.rs"],
      read,
      blind: undefined,
    });
    expect(run.seen["top/src/lib.rs"]).toMatchObject({ loaded: [...base, "top/src/lib.rs"], read, blind: undefined });
  });

  it("counts the manifest's bytes where the code takes in its version", () => {
    expect(run.seen["the-base/src/tests.rs"].read).toContain("the-base/Cargo.toml");
  });

  it("gives a build script that names no input its whole package", () => {
    expect(run.seen["whole/src/lib.rs"].read).toContain("whole/notes/a.txt");
    expect(run.seen["whole/src/lib.rs"].listed).toEqual(["whole", "whole/notes", "whole/src"]);
  });

  it("is blind only for the targets that can open files", () => {
    expect(TESTS.filter((file) => run.seen[file].blind)).toEqual(BLIND);
  });

  it("gives an integration test that is blind the programs which it may start", () => {
    expect(TESTS.filter((file) => run.seen[file].loaded.includes("whole/src/main.rs"))).toEqual(BLIND);
    expect(run.seen["top/tests/opens.rs"].loaded).toContain("whole/src/lib.rs");
  });

  it("is blind where a crate from elsewhere can open files", async () => {
    const other = folder({ "Cargo.toml": manifest("other"), "src/lib.rs": 'pub fn f() { std::fs::read("x").ok(); }' });
    const root = project({
      "Cargo.toml": manifest("p", `[dev-dependencies]\nother = { path = ${JSON.stringify(other)} }`),
      "src/lib.rs": "#[test] fn it() { other::f() }",
    });
    const { seen } = await watchedRun(cargoWatcher, root, `${CARGO} --lib`, ["src/lib.rs"]);
    expect(seen["src/lib.rs"].blind).toContain("the crate other");
  });

  it("is blind for a file with doc tests that no build shows", async () => {
    const root = project({
      "Cargo.toml": manifest("p"),
      "README.md": "```\nassert!(true);\n```",
      "src/lib.rs": '#[cfg(doctest)]\n#[doc = include_str!("../README.md")]\nstruct Readme;',
    });
    const { seen } = await watchedRun(cargoWatcher, root, CARGO, ["src/lib.rs"]);
    expect(seen["src/lib.rs"].blind).toContain("only its doc tests compile");
  });

  it("keeps a source that was edited during the run among the inputs", async () => {
    const root = project({
      "Cargo.toml": manifest("p"),
      "src/lib.rs": "#[cfg(test)] mod support;\n#[test] fn it() {}",
      "src/support.rs": "",
    });
    const { seen } = await watchedRun(cargoWatcher, root, `${CARGO} && echo >> src/support.rs`, ["src/lib.rs"]);
    expect(seen["src/lib.rs"].loaded).toContain("src/support.rs");
  });

  it("builds again for a source that was restored or moved in with an old time, and not otherwise", async () => {
    const lib = (value) => `#[test] fn it() { assert_eq!(concat!(env!("V"), "${value}"), "11") }`;
    const root = project({
      "Cargo.toml": manifest("p"),
      "build.rs":
        'fn main() { println!("cargo:rerun-if-changed=v\\ncargo:rustc-env=V={}", std::fs::read_to_string("v").unwrap()); }',
      v: "1",
      "src/lib.rs": lib(1),
      "other/lib.rs": lib(3),
    });
    const again = async () => (await watchedRun(cargoWatcher, root, `${CARGO} --lib`, [], { watching: false })).output;
    expect(await again()).toContain("1 passed");
    expect(await again()).not.toContain("Compiling");
    restore(root, "src/lib.rs", lib(2));
    expect(await again()).toContain('left: "12"');
    restore(root, "v", "2");
    expect(await again()).toContain('left: "22"');
    renameSync(join(root, "src"), join(root, "old"));
    renameSync(join(root, "other"), join(root, "src"));
    expect(await again()).toContain('left: "23"');
  });

  it("takes no build from another checkout that shares the target folder", async () => {
    const [broken, sound] = [2, 1].map((value) =>
      project({
        "Cargo.toml": manifest("p"),
        "Cargo.lock": "",
        "src/lib.rs": `#[test] fn it() { assert_eq!(${value}, 1) }`,
      }),
    );
    const options = { env: { CARGO_TARGET_DIR: folder() } };
    expect((await watchedRun(cargoWatcher, sound, `${CARGO} --lib`, [], options)).status).toBe(0);
    expect((await watchedRun(cargoWatcher, broken, `${CARGO} --lib`, [], options)).output).toContain("1 failed");
  });
});
