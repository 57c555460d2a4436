import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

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
