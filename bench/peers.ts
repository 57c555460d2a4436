import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../src/disk/installation.js";

const LAST_RELEASE = "edbf864";
const PEERS = {
  filesystem: ["@modelcontextprotocol/server-filesystem", "2026.8.31"],
  openspec: ["@fission-ai/openspec", "1.13.2"],
} as const;

/** Installs a peer beside the generated trees, and returns its bin. */
export function peer(home: string, which: keyof typeof PEERS): string {
  Object.assign(process.env, { OPENSPEC_TELEMETRY: "0", DO_NOT_TRACK: "1" });
  const [name, version] = PEERS[which];
  const cwd = join(home, `peer-${which}`);
  const installed = join(cwd, "node_modules", name);
  if (!existsSync(installed)) {
    mkdirSync(cwd, { recursive: true });
    writeFileSync(join(cwd, "package.json"), "{}");
    execSync(`npm install --ignore-scripts --no-audit --no-fund ${name}@${version}`, { cwd, stdio: ["ignore", 2, 2] });
  }
  const { bin } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8")) as { bin: Record<string, string> };
  return join(installed, Object.values(bin)[0] ?? "");
}

/** Builds the last release from this repository's history, and returns its bin. */
export function lastRelease(home: string): string {
  const cwd = join(home, `release-${LAST_RELEASE}`);
  const bin = join(cwd, "dist/intentree.js");
  if (!existsSync(bin)) {
    mkdirSync(cwd, { recursive: true });
    const input = execSync(`git archive ${LAST_RELEASE}`, { cwd: packageFile(), maxBuffer: 1e9 });
    execSync("tar x && npm ci --no-audit --no-fund", { cwd, input, stdio: ["pipe", 2, 2] });
  }
  return bin;
}
