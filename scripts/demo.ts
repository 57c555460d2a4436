// Walks a copy of examples/shop as an agent would: through the built server, with a real MCP client.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import paint from "picocolors";
import type { Assessment } from "../src/anchor/proof/assess.js";
import { packageFile } from "../src/disk/installation.js";
import type { ModuleView } from "../src/status/discover.js";

const bin = packageFile("dist/intentree.js");
const root = mkdtempSync(join(tmpdir(), "intentree-demo-"));
const client = new Client({ name: "demo", version: "1" });

const step = (title: string): void => console.log(`\n${paint.bold(title)}`);
const say = (...lines: string[]): void => console.log(lines.map((line) => `    ${line}`).join("\n"));

async function call<Data>(name: string, input: Record<string, unknown> = {}): Promise<Data> {
  const [{ text }] = (await client.callTool({ name, arguments: input })).content as [{ text: string }];
  console.log(`  ${paint.cyan(name)} ${JSON.stringify(input)} ${paint.dim(`→ ${Buffer.byteLength(text)} bytes`)}`);
  const { data, error } = JSON.parse(text) as { data: Data; error: unknown };
  assert.equal(error, null);
  return data;
}

/** Runs the CLI, and shows its last lines. */
function intentree(command: string, exitCode: number, lines: number): void {
  const { status, stdout } = spawnSync(process.execPath, [bin, command, "--root", root], { encoding: "utf8" });
  console.log(`  ${paint.cyan(`$ intentree ${command}`)} ${paint.dim(`→ exit ${status}`)}`);
  say(...stdout.trimEnd().split("\n").slice(-lines));
  assert.equal(status, exitCode);
}

async function showProofs(expected: string[]): Promise<void> {
  const { promises, drift } = await call<Assessment>("aide_anchor", { spec: "src/cart" });
  say(...promises.map(({ proof, id, text }) => `${proof.padEnd(8)} ${id}  ${text}`), `drift: ${drift.state}`);
  assert.deepEqual(
    promises.map((promise) => promise.proof),
    expected,
  );
}

function edit(from: string, to: string): void {
  const path = join(root, "src/cart/cart.js");
  writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
  console.log(`  ${paint.yellow("edit")} src/cart/cart.js: ${JSON.stringify(from)} → ${JSON.stringify(to)}`);
}

async function walk(): Promise<void> {
  step("Find the specs");
  const map = await call<{ files: { path: string }[] }>("aide_discover");
  say(...map.files.map((file) => file.path));

  step("Before changing the cart, ask what binds it");
  const { ancestors, stage } = await call<ModuleView>("aide_discover", { path: "src/cart" });
  say(...ancestors.map(({ path, description }) => `under ${path}: ${description}`), `stage: ${stage}`);
  const inherited = { path: "src/cart/cart.js", section: "inherited" };
  const { outcomes } = await call<{ outcomes: Record<string, string>[] }>("aide_read", inherited);
  say(...outcomes.map(({ spec, id, text }) => `${spec} ${id}  ${text}`));

  step("Check the specs");
  say(`ok: ${(await call<{ ok: boolean }>("aide_validate")).ok}`);

  step("Start a spec for a new module");
  const scaffold = { directory: "src/shipping", type: "intent" };
  say(`created ${(await call<{ created: string[] }>("aide_scaffold", scaffold)).created}`);
  rmSync(join(root, "src/shipping"), { recursive: true });
}

async function prove(): Promise<void> {
  step("Bind the cart's last outcome to a test, and prove it");
  const cart = { spec: "src/cart" };
  type Suggested = { suggestions: [{ promise: string; tests: [{ test: string }] }] };
  const [{ promise, tests }] = (await call<Suggested>("aide_anchor", { operation: "suggest", ...cart })).suggestions;
  await call("aide_anchor", { operation: "bind", ...cart, promise, tests: [tests[0].test] });
  intentree("verify", 0, 2);
  await call("aide_anchor", { operation: "seal", ...cart, note: "Spec and code agree." });
  await showProofs(["proven", "proven", "proven"]);

  step("A comment changes nothing");
  edit("  return", "  // Never pay out.\n  return");
  await showProofs(["proven", "proven", "proven"]);

  step("A change of meaning makes the proofs stale at once");
  edit("Math.max(sum - discount, 0)", "sum - discount");
  await showProofs(["stale", "stale", "stale"]);

  step("The next run shows which promise broke, and the gate fails");
  intentree("verify", 1, 1);
  await showProofs(["proven", "proven", "failing"]);
  intentree("check", 1, 4);
}

try {
  cpSync(packageFile("examples/shop"), root, { recursive: true, filter: (path) => !/\.aide[\\/]local$/.test(path) });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [bin, "mcp", "--root", root] }));
  await walk();
  await prove();
} finally {
  await client.close();
  rmSync(root, { recursive: true, force: true });
}
