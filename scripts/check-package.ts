// Runs the last commit in each way that people get it: a fresh clone, a packed tarball and a git URL. It is not part of
// `npm test`, because it installs from the registry several times. It uses the npm on PATH.
// Usage: npx tsx scripts/check-package.ts
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { packageFile, readPackageFile } from "../src/disk/installation.js";
import { toolNames } from "../tools/index.js";

/** One declaration for each grammar that symbols are read with. */
const SOURCES = {
  "a.ts": "export function total(): void {}",
  "a.tsx": "export function total() { return <b />; }",
  "a.js": "export function total() {}",
  "a.py": "def total(): pass",
  "a.go": "package cart\nfunc total() {}",
  "a.rs": "pub fn total() {}",
  "A.java": "class A { void total() {} }",
  "a.kt": "fun total() {}",
  "a.swift": "func total() {}",
  "a.dart": "void total() {}",
};
const SPEC = `---
scope: cart
description: Sums a cart.
intent: Shoppers see what they will pay.
outcomes: { desired: [The total is the sum of the lines.], undesired: [A total below zero.] }
---
`;
type Packed = Record<"size" | "unpackedSize" | "entryCount", number> & { filename: string };
const INSTALL_TIMEOUT_MS = 600_000;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "intentree-package-")));
const prefix = join(scratch, "global");
const settings = { npm_config_prefix: prefix, npm_config_audit: "false", npm_config_update_notifier: "false" };
const env = { ...process.env, ...settings, XDG_CACHE_HOME: join(scratch, "cache") } as Record<string, string>;

function run(cwd: string, command: string, ...words: string[]): string {
  return execFileSync(command, words, { cwd, env, encoding: "utf8", stdio: "pipe", timeout: INSTALL_TIMEOUT_MS });
}

function newProject(name: string): string {
  const root = join(scratch, name);
  mkdirSync(join(root, "cart"), { recursive: true });
  for (const [file, text] of Object.entries({ ...SOURCES, ".aide": SPEC })) {
    writeFileSync(join(root, "cart", file), `${text}\n`);
  }
  return root;
}

async function timed(work: () => unknown): Promise<string> {
  const start = performance.now();
  await work();
  return `${((performance.now() - start) / 1000).toFixed(1)} s`;
}

/** Starts a server, and has it use its catalog, its bundle and every grammar. */
async function checkServes(cwd: string, command: string, args: string[]): Promise<void> {
  const client = new Client({ name: "check-package", version: "1" });
  // The client reports here each line of stdout that is not JSON-RPC.
  const strays: Error[] = [];
  client.onerror = (error) => strays.push(error);
  const transport = new StdioClientTransport({ command, args, cwd, env, stderr: "ignore" });
  await client.connect(transport, { timeout: INSTALL_TIMEOUT_MS });
  const call = async <Data>(name: string, input: Record<string, unknown> = {}): Promise<Data> => {
    const { content } = await client.callTool({ name, arguments: input });
    const { data, error } = JSON.parse((content as [{ text: string }])[0].text);
    assert.equal(error, null);
    return data;
  };
  try {
    const listed = (await client.listTools()).tools.map(({ name }) => name);
    assert.deepEqual(listed, toolNames);
    assert.deepEqual((await call<{ files: unknown }>("aide_discover")).files, [{ path: "cart/.aide", type: "intent" }]);
    const { hits } = await call<{ hits: { file: string }[] }>("aide_inspect", { name: "total" });
    assert.deepEqual(new Set(hits.map(({ file }) => file.replace("cart/", ""))), new Set(Object.keys(SOURCES)));
    const { steps } = await call<{ steps: { status: string }[] }>("aide_init", { category: "agents" });
    assert.deepEqual(new Set(steps.map(({ status }) => status)), new Set(["created"]));
    assert.deepEqual(strays, []);
  } finally {
    await client.close();
  }
}

/** Runs the line that the manual gives for one way of installing. */
function install(way: string, cwd: string, source = ""): string {
  const row = readPackageFile("docs/install.md").split(`| ${way} | \``)[1];
  assert(row, `docs/install.md has no row for ${way}.`);
  return run(cwd, "sh", "-c", row.slice(0, row.indexOf("`")).replace(/<\w+>/, '"$0"'), source);
}

async function checkInstalls(from: string, source: string): Promise<void> {
  const home = join(scratch, `${from} install`);
  mkdirSync(home);
  writeFileSync(join(home, "package.json"), "{}");
  const time = await timed(() => install(`One project, from a ${from}`, home, source));
  // As a colleague and the workflow get it.
  run(home, "npm", "ci");
  const packages = readdirSync(join(home, "node_modules")).filter((entry) => !entry.startsWith("."));
  assert.deepEqual(packages, ["intentree"]);
  assert(existsSync(join(home, "node_modules/intentree/THIRD-PARTY-NOTICES.md")));
  await checkServes(newProject(from), join(home, "node_modules/.bin/intentree"), ["mcp"]);
  const example = join(home, "node_modules/intentree/examples/shop");
  assert.match(run(example, join(home, "node_modules/.bin/intentree"), "verify"), /4 of 7 promises proven/);
  console.log(`ok   installed from a ${from} in ${time}, it serves`);
}

async function checkInstallsGlobally(from: string, cwd: string, source?: string): Promise<void> {
  rmSync(prefix, { recursive: true, force: true });
  install(`All projects, from a ${from}`, cwd, source);
  await checkServes(newProject(`anywhere ${from}`), join(prefix, "bin/intentree"), ["mcp"]);
  console.log(`ok   installed globally from a ${from}, it serves`);
}

try {
  console.log(`npm ${run(scratch, "npm", "--version").trim()}, Node ${process.versions.node}`);
  const clone = join(scratch, "clone");
  run(scratch, "git", "clone", "--quiet", packageFile(), clone);
  const start = (name: string): Promise<string> =>
    timed(() => checkServes(clone, "npm", ["start", "--silent", "--", "--root", newProject(name)]));
  console.log(`ok   npm start serves from a fresh clone in ${await start("first")}, then in ${await start("again")}`);

  // npm 12 gives a map, and earlier versions a list.
  const [packed] = Object.values<Packed>(
    JSON.parse(run(clone, "npm", "pack", "--json", "--pack-destination", scratch)),
  );
  assert(packed);
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
  console.log(`     ${megabytes(packed.size)} packed, ${megabytes(packed.unpackedSize)} in ${packed.entryCount} files`);
  await checkInstalls("tarball", join(scratch, packed.filename));
  const repository = `git+${pathToFileURL(clone).href}`;
  await checkInstalls("git URL", repository);
  await checkInstallsGlobally("git URL", scratch, repository);
  run(clone, "git", "clean", "-xdfq");
  await checkInstallsGlobally("clone", clone);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
