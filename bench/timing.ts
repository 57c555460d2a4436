import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { packageFile } from "../src/disk/installation.js";

export const BIN = packageFile("dist/intentree.js");
const AN_HOUR = 3_600_000;

/** Node parses extra certificates at every start, which would add the same time to both sides of each ratio. */
function environment(): Record<string, string> {
  const { NODE_EXTRA_CA_CERTS: _certificates, ...rest } = process.env;
  return rest as Record<string, string>;
}

/** A task does its own set-up, and returns the milliseconds of the part that counts. */
type Task = () => Promise<number>;

export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median of each task. They take turns, so that a busy moment costs both alike. */
export async function medians(rounds: number, ours: Task, theirs: Task): Promise<[number, number]> {
  const times: [number[], number[]] = [[], []];
  for (let round = 0; round < rounds; round++) {
    times[0].push(await ours());
    times[1].push(await theirs());
  }
  const median = (all: number[]): number => all.sort((a, b) => a - b)[all.length >> 1] ?? Number.NaN;
  return [median(times[0]), median(times[1])];
}

/** Times a whole Node process, which has to succeed and print what is expected. */
export function node(
  words: string[],
  expected: RegExp,
  options: { cwd?: string; input?: string } = {},
): Promise<number> {
  return timed(() => {
    const { status, stdout, stderr } = spawnSync(process.execPath, words, {
      ...options,
      env: environment(),
      encoding: "utf8",
    });
    if (status !== 0 || !expected.test(stdout)) throw new Error(`${words.join(" ")} gave:\n${stdout}${stderr}`);
  });
}

export interface Server {
  client: Client;
  pid: number | null;
  /** The text of a call that has to succeed. */
  call(name: string, input?: Record<string, unknown>): Promise<string>;
}

export async function serve(args: string[]): Promise<Server> {
  const client = new Client({ name: "bench", version: "1" });
  const env = environment();
  const transport = new StdioClientTransport({ command: process.execPath, args, env, stderr: "ignore" });
  await client.connect(transport);
  const call: Server["call"] = async (name, input = {}) => {
    const result = await client.callTool({ name, arguments: input }, undefined, { timeout: AN_HOUR });
    const [{ text }] = result.content as [{ text: string }];
    if (result.isError) throw new Error(text);
    return text;
  };
  return { client, pid: transport.pid, call };
}

export interface Row {
  work: string;
  against: string;
  /** Ours, then what it is measured against. */
  figures: [number, number];
  unit?: "MB";
  target?: number;
}

export const ours = (root: string): Promise<Server> => serve([BIN, "mcp", "--root", root]);
export const dropCache = (home: string): void => rmSync(join(home, "cache"), { recursive: true, force: true });
