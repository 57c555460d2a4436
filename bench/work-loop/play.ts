// Plays a scenario on a copy of examples/shop, through the built server and CLI.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { packageFile } from "../../src/disk/installation.js";
import { call, type Move, type Role, type Scenario } from "./moves.js";

const bin = packageFile("dist/intentree.js");

export interface Answer {
  role: Role;
  asked: string;
  text: string;
}

/** Every call with its answer. It throws unless the work ends with the strict gate passing and its modules at rest. */
export async function play({ turns, modules }: Scenario, isSealed: boolean): Promise<Answer[]> {
  const root = mkdtempSync(join(tmpdir(), "intentree-loop-"));
  const client = new Client({ name: "bench", version: "1" });
  const answers: Answer[] = [];

  const ask = async (name: string, input: Record<string, unknown>): Promise<string> => {
    const { content, isError } = await client.callTool({ name, arguments: input });
    const [{ text }] = content as [{ text: string }];
    assert.ok(!isError && !JSON.parse(text).data.cursor, `${name}: ${text}`);
    return text;
  };
  const make = async (role: Role, move: Move): Promise<void> => {
    if ("file" in move) return edit(join(root, move.file), move.from, move.to);
    if ("endsGreen" in move) {
      const { text } = intentree(root, "check --strict");
      answers.push({ role, asked: "intentree check --strict", text });
      const note = "The change that the person asked for.";
      for (const [, spec] of text.matchAll(/^✗ (\S+):\d+ drift$/gm))
        await make(role, call("anchor", { spec, operation: "seal", note, short: true }, "in-sync"));
      return;
    }
    const asked = "tool" in move ? `${move.tool} ${JSON.stringify(move.input)}` : `intentree ${move.command}`;
    const text = "tool" in move ? await ask(move.tool, move.input) : passing(root, move.command);
    assert.ok(text.includes(move.shows ?? ""), `${asked} does not show ${move.shows}: ${text}`);
    answers.push({ role, asked, text });
  };

  try {
    cpSync(packageFile("examples/shop"), root, { recursive: true, filter: (path) => !/\.aide[\\/]local$/.test(path) });
    await client.connect(
      new StdioClientTransport({
        command: process.execPath,
        args: [bin, "mcp", "--root", root],
        env: process.env as Record<string, string>,
      }),
    );
    await ask("aide_init", { framework: "claude", category: "brain" });
    for (const spec of isSealed ? [".", "src/cart", "src/money"] : [])
      await ask("aide_anchor", { spec, operation: "seal", note: "Spec and code agree." });
    commit(root);

    for (const [role, moves] of turns) for (const move of moves) await make(role, move);
    passing(root, "check --strict");
    for (const path of modules) assert.match(await ask("aide_work", { path }), /"idle":true/);
    return answers;
  } finally {
    await client.close();
    rmSync(root, { recursive: true, force: true });
  }
}

function intentree(root: string, command: string): { status: number | null; text: string } {
  const options = { cwd: root, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...command.split(" "), "--root", root], options);
  return { status, text: stderr + stdout };
}

function passing(root: string, command: string): string {
  const { status, text } = intentree(root, command);
  assert.equal(status, 0, `intentree ${command}: ${text}`);
  return text;
}

function edit(path: string, from: string | undefined, to: string): void {
  const before = from === undefined ? "" : readFileSync(path, "utf8");
  assert.ok(before.includes(from ?? ""), `${path} does not hold ${from}`);
  writeFileSync(
    path,
    before.replace(from ?? "", () => to),
  );
}

function commit(root: string): void {
  const settings = ["user.name=Bench", "user.email=bench@example.invalid", "commit.gpgsign=false"];
  for (const words of [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-q", "-m", "The shop"],
  ])
    execFileSync("git", [...settings.flatMap((each) => ["-c", each]), ...words], { cwd: root });
}
