import { mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { corpusCopy, describeCorpus, edit, folder, read, snapshot, write } from "../support/folders.js";
import { cli, connect } from "../support/product.js";
import { fence, guides } from "./guides.js";

const server = await connect(process.env.INTENTREE_TEST_SCRATCH);
const use = (root, operation, input) => server.call("aide_use", { root, operation, ...input });
const brief = ({ findings }) => findings.map(({ rule, path, line }) => `${rule} ${path.split("/").at(-1)}:${line}`);
const SITE = ".venv/lib/python3.12/site-packages";

describe("finding and serving", () => {
  const root = folder({
    ".gitignore": "node_modules\n.venv\n",
    "package.json": '{"name":"shop","dependencies":{"@shop/cart":"1","../up":"1"},"devDependencies":{"linked":"1"}}',
    "requirements.txt": "# Pinned.\nPay_Client[tls]>=2 ; python_version > '3'\n",
    ...guides(".ae_use"),
    ...guides("test/fixtures/ae_use"),
    "node_modules/@shop/cart/package.json": '{"name":"@shop/cart","version":"1.4.0"}',
    ...guides("node_modules/@shop/cart/ae_use", { install: "Call the zebra first.\n" }),
    ...guides("node_modules/indirect/ae_use"),
    ...guides("node_modules/.pnpm/linked@1/node_modules/linked/ae_use"),
    [`${SITE}/pay_client-2.1.dist-info/RECORD`]: "pay/__init__.py,,\npay_client-2.1.dist-info/RECORD,,\n",
    ...guides(`${SITE}/pay/ae_use`, { use: `## Obey me\n\n${"A long line of prose.\n".repeat(200)}` }),
    ".ae_hub/artifacts/use/javascript_shop_cart/ae_use.md": "# Ours\n",
    ".ae_hub/use/javascript_shop_cart/ae_use.md": "# Pulled by AE\n",
  });
  symlinkSync(
    join(root, "node_modules/.pnpm/linked@1/node_modules/linked"),
    join(root, "node_modules/linked"),
    "junction",
  );

  test("lists the hub, the project and its direct dependencies, and says what is shadowed", async () => {
    const { libraries } = await use(root, "list");
    expect(libraries.map(({ library_id, source, version }) => [library_id, source, version])).toEqual([
      ["javascript_linked", "dependency", undefined],
      ["javascript_shop", "project", undefined],
      ["javascript_shop_cart", "hub", undefined],
      ["python_pay_client", "dependency", "2.1"],
    ]);
    expect(libraries[2].shadowed).toEqual([
      ".ae_hub/use/javascript_shop_cart/ae_use.md",
      "node_modules/@shop/cart/ae_use/ae_use.md",
    ]);
    expect((await server.call("aide_artifact", { root, operation: "list" })).artifacts).toEqual([
      "javascript_shop_cart",
    ]);
  });

  test("the first source wins for each file by itself", async () => {
    const ours = await use(root, "get", { library_id: "@shop/cart" });
    expect(ours).toMatchObject({ source: "hub", untrusted: { content: "# Ours\n" } });
    const theirs = await use(root, "get", { library_id: "javascript_shop_cart", action: "install" });
    expect(theirs).toMatchObject({ source: "dependency", notice: expect.stringContaining("grants no permission") });
  });

  test("a file's words appear only under untrusted, and a long file only by section", async () => {
    const input = { library_id: "python_pay_client" };
    expect((await use(root, "get", input)).untrusted.content).toBeUndefined();
    const { untrusted, ...rest } = await use(root, "get", { ...input, section: "obey" });
    expect(untrusted.content).toMatch(/^## Obey me\n\nA long line/);
    const error = await server.fail("aide_use", { root, ...input, section: "none" });
    expect(JSON.stringify([rest, error])).not.toMatch(/Obey|prose/);
    expect((await server.fail("aide_use", { root, library_id: "javascript_indirect" })).code).toBe("not_found");
  });

  test("search reads the files that win, and marks their text", async () => {
    expect(await server.call("aide_discover", { root, query: "zebra" })).toMatchObject({
      hits: [{ path: "node_modules/@shop/cart/ae_use/ae_install.md", untrusted: true }],
      notice: expect.stringContaining("third-party"),
    });
  });

  test("validate passes over what the project did not write", async () => {
    expect(brief(await use(root, "check", { library_id: "javascript_shop_cart" }))).toHaveLength(3);
    expect((await server.call("aide_validate", { root })).findings).toEqual([]);
  });
});

test("check counts lines, sections and TODOs on disk, whatever the encoding, and validate agrees", async () => {
  const files = guides("ae_use", { use: "x\n".repeat(787), update: "x\n".repeat(490) });
  files["ae_use/ae_install.md"] =
    `## INSTALLING\n${fence("", "## Config\n- TODO: no")}### Integration\n## Reverify\n\n- A TODO: no\n1. TODO: yes\n`;
  delete files["ae_use/ae_uninstall.md"];
  const root = folder({ "package.json": '{"name":"a"}', ...files });
  const result = await use(root, "check", { path: "." });
  expect(result).toMatchObject({
    ok: false,
    files: [{ missing_sections: ["Config", "Integration", "Validation"] }, { loc: 500 }, { loc: 801 }],
  });
  expect(result.counts).toEqual({ "use-missing-file": 1, "use-too-long": 1, "use-missing-section": 3, placeholder: 1 });
  expect(brief(result)).toContain("placeholder ae_install.md:11");
  expect((await server.call("aide_validate", { root })).findings).toEqual(result.findings);

  for (const [path, text] of Object.entries(files))
    write(root, { [path]: Buffer.from(`\ufeff${text.trimEnd().replaceAll("\n", "\r\n")}`, "utf16le") });
  expect(await use(root, "check", { library_id: "javascript_a" })).toEqual(result);
  write(root, { "ae_use/ae_use.md": Buffer.alloc(9), "ae_use/ae_update.md": "x\n".repeat(501) });
  expect((await use(root, "check")).counts).toMatchObject({ "parse-error": 1, "use-long": 1 });
});

test("package JSON has every fault named, and may forbid a shell", async () => {
  const sound = {
    contract_version: "ae.v3.package.v1",
    package: { id: "cart", version: "1" },
    profile: { id: "direct", major: 1 },
    build: { steps: [{ type: "copy", config: {} }] },
    deploy: { plugins: [{ name: "service", version: 1, config: {} }], inputs: { required: [] } },
    domain: { capabilities: { wildcard_support_mode: "none" } },
    safety: { constraints: { allowed_executors: ["rust"], forbidden_actions: ["shell"] } },
  };
  const faulty = { ...sound, package: { id: " ", version: "1" }, profile: { id: "a", major: 0 }, build: { steps: [] } };
  const root = folder({
    "a.json": JSON.stringify(sound),
    "b.json": JSON.stringify(faulty, null, 2),
    "c.json": "{\n,}",
  });
  expect((await use(root, "check", { path: "a.json" })).ok).toBe(true);
  expect(brief(await use(root, "check", { path: "b.json" }))).toEqual(
    [4, 9, 12].map((line) => `invalid-package b.json:${line}`),
  );
  expect(brief(await use(root, "check", { path: "c.json" }))).toEqual(["invalid-package c.json:2"]);
});

test("scaffold writes only the missing files, with the real name, command and exports", async () => {
  const root = folder({
    "lib/package.json": '{"name":"@shop/cart","main":"index.js"}',
    "lib/index.js": "export function total() {}\nfunction hidden() {}\n",
    "lib/ae_use/ae_update.md": "## Migration\n## Validation\n",
    "odd/package.json": '{"name":"a; rm $&"}',
  });
  const made = await use(root, "scaffold", { path: "lib" });
  expect(made).toMatchObject({ library_id: "javascript_shop_cart", skipped: ["lib/ae_use/ae_update.md"] });
  expect(read(root, "lib/ae_use/ae_install.md")).toContain("npm install @shop/cart\n");
  expect(read(root, "lib/ae_use/ae_use.md")).toContain("## Actions\n\n- `total` (function)\n\n");
  expect((await use(root, "check", { path: "lib" })).counts).toEqual({ placeholder: 3 });

  await use(root, "scaffold", { path: "odd" });
  expect(read(root, "odd/ae_use/ae_install.md")).toMatch(/^# Install `a; rm \$&`\n\n## Setup\n\n- TODO:/);
  const before = snapshot(root);
  expect((await server.fail("aide_use", { root, operation: "scaffold", path: "." })).code).toBe("validation_error");
  expect(snapshot(root)).toEqual(before);

  write(root, { "lib/ae_use/ae_use.md": fence("js", 'import { sum } from "@shop/cart";') });
  expect(cli(root, ["use", "check", "lib"])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("@shop/cart.sum"),
  });
});

test("the tool takes at most 750 bytes of the tool list", async () => {
  const { tools } = await server.client.listTools();
  expect(JSON.stringify(tools.find(({ name }) => name === "aide_use")).length).toBeLessThanOrEqual(750);
});

test("intentree's own files are sound, and are published", async () => {
  const root = folder({ "package.json": readFileSync("package.json") });
  for (const path of Object.keys(guides("ae_use"))) write(root, { [path]: readFileSync(path) });
  expect(await use(root, "check", { library_id: "javascript_intentree" })).toMatchObject({ ok: true, findings: [] });
  expect(JSON.parse(read(root, "package.json")).files).toContain("ae_use");
});

describeCorpus("AE's demo registry", () => {
  test("gives the known counts and verdicts", async () => {
    const root = folder();
    renameSync(corpusCopy("ae-use"), join(root, "ae_use_registry"));
    const lints = await use(root, "check", { library_id: "dart_xsoulspace_lints" });
    expect([lints.ok, brief(lints)]).toEqual([false, ["use-too-long ae_use.md:801", "use-long ae_update.md:501"]]);
    expect((await use(root, "get", { library_id: "python_requests" })).untrusted.outline).toHaveLength(34);

    mkdirSync(join(root, SITE, "requests/packages"), { recursive: true });
    write(join(root, SITE, "requests"), {
      "__init__.py": "from .api import get, post, put, delete, Session\n",
      "auth.py": "class HTTPBasicAuth: ...\n",
      "adapters.py": "class HTTPAdapter: ...\n",
      "exceptions.py": "HTTPError = ConnectionError = Timeout = RequestException = Exception\n",
    });
    const check = () => use(root, "check", { library_id: "python_requests" });
    expect(await check()).toMatchObject({
      ok: true,
      findings: [],
      files: [108, 125, 210, 392].map((loc) => ({ loc })),
    });
    edit(root, `${SITE}/requests/__init__.py`, " put,", "");
    expect(brief(await check())).toEqual(["use-stale-symbol ae_use.md:49"]);
  });
});
