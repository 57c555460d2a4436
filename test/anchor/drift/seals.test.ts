import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { emptyLock, parseLock, printLock } from "../../../src/anchor/locks/lock.js";
import { commit, edit, folder, git, read, repository, snapshot, spec, write } from "../../support/folders.js";
import { APART, APART_TEXT, specAt } from "../seal-fixture.js";

const functions = (count) =>
  Array.from({ length: count }, (_, n) => `export function f${n}() { return ${n}; }\n`).join("");

describe("a seal of more symbols than its lock has room for", () => {
  const FILES = { "m/.aide": spec(), "m/a.js": functions(200), "m/b.js": "export const b = 1;\n" };
  const change = (root) => edit(root, "m/a.js", "return 7;", "return 0;");

  it("is no larger than its spec", async () => {
    const module = specAt(folder({ ...FILES, "m/.aide": spec({ body: "Words. ".repeat(30) }) }), "m/.aide");
    await module.seal();
    expect(read(module.root, "m/.aide.lock").length).toBeLessThan(read(module.root, "m/.aide").length);
  });

  it("names the symbol from the local copy, and only the file once that is damaged", async () => {
    const module = specAt(folder(FILES), "m/.aide");
    await module.seal();
    change(module.root);
    expect(await module.changes()).toEqual(["f7 changed"]);
    const copy = Object.keys(snapshot(module.root)).find((path) => path.startsWith(".aide/local/seals/"));
    write(module.root, { [copy]: "{" });
    expect(await module.changes()).toEqual(["m/a.js changed"]);
  });

  it("names the symbol from git in a CRLF clone, some commits later", async () => {
    const origin = specAt(repository(FILES), "m/.aide");
    await origin.seal();
    change(origin.root);
    rmSync(join(origin.root, "m/b.js"));
    commit(origin.root);
    const clone = folder();
    git(clone, "clone", "-q", "--no-local", "-c", "core.autocrlf=true", origin.root, ".");
    expect(await specAt(clone, "m/.aide").changes()).toEqual(["f7 changed", "m/b.js removed", "b removed"]);
  });
});

describe("a seal", () => {
  it("lists a few symbols itself", async () => {
    const module = specAt(
      folder({ "m/.aide": spec({ body: "Words. ".repeat(30) }), "m/a.js": functions(2) }),
      "m/.aide",
    );
    await module.seal();
    expect(Object.keys(snapshot(module.root))).toEqual(["m/.aide", "m/.aide.lock", "m/a.js"]);
    edit(module.root, "m/a.js", "return 1;", "return 0;");
    expect(await module.changes()).toEqual(["f1 changed"]);
  });

  it("holds for untouched files of any kind when a release fingerprints them in another way", async () => {
    const files = { "m/a.js": functions(1), "m/a.css": "a {}\n", "m/a.json": "{}\n" };
    const module = specAt(folder({ "m/.aide": spec(), ...files }), "m/.aide");
    await module.seal();
    const lock = read(module.root, "m/.aide.lock");
    const other = lock.replace(/("at":"\w+) [\w ]+/g, "$1 00000000");
    expect(other.match(/ 00000000/g)).toHaveLength(3);
    write(module.root, { "m/.aide.lock": other, "m/a.css": "a {}\r\n" });
    expect(await module.changes()).toEqual([]);
    write(module.root, { "m/a.json": "[]" });
    expect(await module.changes()).toEqual(["m/a.json changed"]);
  });

  it("merges, without the union driver, with one that reviewed another file of the folder", async () => {
    const files = Object.fromEntries([..."abc"].map((name) => [`m/${name}.js`, functions(9)]));
    const module = specAt(repository({ "m/.aide": spec(), ...files }), "m/.aide");
    const { root } = module;
    const review = async (path) => {
      write(root, { [path]: functions(10) });
      await module.seal();
      rmSync(join(root, ".gitattributes"), { force: true });
      commit(root);
    };
    await review("m/b.js");
    git(root, "checkout", "-q", "-b", "theirs");
    await review("m/a.js");
    git(root, "checkout", "-q", "main");
    await review("m/c.js");
    git(root, "merge", "-q", "theirs", "-m", "merge");
    expect(await module.changes()).toEqual([]);
  });

  it("reads back any path and symbol that was written to it", () => {
    const text = fc.string({ unit: "binary" });
    fc.assert(
      fc.property(text, text, (path, name) => {
        const file = [{ file: path, at: "0123456789 01234567", symbols: { [`_${name}`]: "0123" } }];
        expect(parseLock(printLock({ ...emptyLock(), file }, String), "lock").file).toEqual(file);
      }),
    );
  });
});

describe("a lock that version 1 wrote", () => {
  const FILES = {
    "package.json": '{"version":"1.0.0"}\n',
    "m/.aide": spec({ scope: "m" }),
    "m/cart.js": 'import { round } from "./money.js";\nexport function total(a) { return round(a); }\n',
    "m/money.js": "export const round = (a) => a;\n",
    "m/cli.js": 'export function register(p) { p.option("--all"); }\n',
    "m/eslintRunner.js": "export const run = 1;\n",
    "m/tsconfig.json": "{}\n",
    "m/look.css": "a { color: red }\n",
    "m/Card.vue": "<script>import './money.js'</script>\n",
    "test/a.test.js": 'import "../package.json";\nimport { total } from "../m/cart.js";\nit("sums", () => total());\n',
    [APART]: APART_TEXT,
  };
  const LOCKS = {
    "m/.aide.lock": `{"intentree_lock":1}
{"seal":"ok","prose":"33e202e2428cf706","promises":{"desired[0]":"6ca951852a71cf25","undesired[0]":"4e5fe109692b9076"},"ancestors":[]}
{"file":"./Card.vue","print":"d8ea74d19806fafb"}
{"file":"./cart.js","print":"b0c0d6a507f853e4","shape":"477d89e0a3f51924","text":"845b9999eca3e60a","symbols":{"total":"fcd23cb30910a0c4"}}
{"file":"./cli.js","print":"19b78e31aa5992b5","shape":"9f2e31ff4a44e565","text":"d14d95d278cca55c","symbols":{"register":"b30077d7c16df760"}}
{"file":"./look.css","print":"ac35f5d7ece719ab"}
{"file":"./money.js","print":"1332099d079c83f9","shape":"db4942131eb726fa","text":"19474058ea394889","symbols":{"round":"feab2b477e3be717"}}
{"file":"./tsconfig.json","print":"c551bcbe601045b5"}
{"slot":"4e5fe109692b9076"}
{"slot":"6ca951852a71cf25"}
`,
    [`${APART}.lock`]: `{"intentree_lock":1}
{"seal":"ok","prose":"f0460b4ec650b88e","promises":{"Total":"7984989d29f6ba1f"},"ancestors":[]}
{"file":"m/cart.js","print":"b0c0d6a507f853e4","shape":"477d89e0a3f51924","text":"845b9999eca3e60a","symbols":{"total":"fcd23cb30910a0c4"}}
{"file":"m/money.js","print":"1332099d079c83f9","shape":"db4942131eb726fa","text":"19474058ea394889","symbols":{"round":"feab2b477e3be717"}}
{"file":"m/tsconfig.json","print":"c551bcbe601045b5"}
{"file":"package.json","print":"62ad84e856615d42"}
{"slot":"Total"}
{"bind":"Total","wording":"7984989d29f6ba1f","text":"The cart SHALL sum its lines.","tests":["test/a.test.js::sums"]}
`,
  };
  const both = () => {
    const root = folder({ ...FILES, ...LOCKS });
    return { root, beside: specAt(root, "m/.aide"), apart: specAt(root, APART) };
  };

  it("is in sync with untouched code, though other files are governed now", async () => {
    const { beside, apart } = both();
    expect(await beside.governed()).toContain("m/eslintRunner.js");
    expect(await apart.governed()).toEqual(["m/cart.js"]);
    expect([await beside.changes(), await apart.changes()]).toEqual([[], []]);
  });

  it("takes no notice of files that are no longer governed", async () => {
    const { root, beside, apart } = both();
    rmSync(join(root, "m/tsconfig.json"));
    edit(root, "package.json", "1.0.0", "1.1.0");
    expect([await beside.changes(), await apart.changes()]).toEqual([[], []]);
  });

  it("still sees a new file and a changed symbol, and leaves a body to the tests", async () => {
    const { root, beside, apart } = both();
    write(root, { "m/tax.js": "" });
    edit(root, "m/cart.js", "round(a)", "round(a + 0)");
    expect(await beside.changes()).toEqual(["total changed", "m/tax.js added"]);
    expect([await apart.changes(), await apart.changes(true)]).toEqual([["total changed"], []]);
  });

  it("keeps its version through a bind, and takes the new version and rule at the next seal", async () => {
    const { root, beside } = both();
    await beside.bind("test/a.test.js");
    expect(read(root, "m/.aide.lock")).toMatch(/^\{"intentree_lock":1\}\n/);
    expect(await beside.changes()).toEqual([]);
    await beside.seal();
    expect(read(root, "m/.aide.lock")).toMatch(/^\{"intentree_lock":2\}\n/);
    write(root, { "m/eslintRules.js": "" });
    expect(await beside.changes()).toEqual(["m/eslintRules.js added"]);
  });
});
