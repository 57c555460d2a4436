// Checks an installation against the real Claude Code CLI, which needs no login for this. It is not part of `npm test`,
// because that CLI is a large download that is not ours to bundle.
// Usage: npx tsx scripts/check-claude-code.ts [path to claude]
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { packageFile } from "../src/project/installation.js";

const claude = process.argv[2] ? resolve(process.argv[2]) : "claude";
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "intentree-claude-")));
const home = join(scratch, "home");

// A throw-away home keeps the person's own settings, servers and login out of it.
const env = {
  HOME: home,
  USERPROFILE: home,
  PATH: process.env.PATH,
  CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
  CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: "1",
  DISABLE_TELEMETRY: "1",
  DISABLE_ERROR_REPORTING: "1",
  DISABLE_AUTOUPDATER: "1",
  ENABLE_CLAUDEAI_MCP_SERVERS: "false",
};

function run(cwd: string, command: string, ...words: string[]): { ok: boolean; output: string } {
  const result = spawnSync(command, words, { cwd, env, encoding: "utf8", input: "", timeout: 90_000 });
  if (result.error) throw new Error(`${command} did not run: ${result.error.message}. Pass the path to claude.`);
  return { ok: result.status === 0, output: (result.stdout + result.stderr).trim() };
}

function report(claim: string, holds: boolean, output: string): void {
  console.log(`${holds ? "ok  " : "FAIL"} ${claim}`);
  if (holds) return;
  console.log(output);
  process.exitCode = 1;
}

function initProject(name: string, asDependency: boolean): string {
  const root = join(scratch, name);
  mkdirSync(join(root, "src"), { recursive: true });
  for (const part of asDependency ? ["dist", "canonical", "package.json"] : []) {
    cpSync(packageFile(part), join(root, "node_modules/intentree", part), { recursive: true });
  }
  const words = ["init", "--yes", "--hooks", "--framework", "claude", "--root", root];
  const { ok, output } = run(root, process.execPath, packageFile("dist/intentree.js"), ...words);
  if (!ok) throw new Error(output);
  return root;
}

/** `mcp list` exits with 0 even when a server fails, so its words are read. */
function checkConnects(claim: string, cwd: string): void {
  const { output } = run(cwd, claude, "mcp", "list");
  report(claim, /^aide: .*✔ Connected/m.test(output), output);
}

try {
  mkdirSync(join(home, ".claude"), { recursive: true });
  writeFileSync(join(home, ".claude/settings.json"), JSON.stringify({ enabledMcpjsonServers: ["aide"] }));
  console.log(run(scratch, claude, "--version").output);

  const plain = initProject("plain", false);
  const dependent = initProject("dependent", true);
  checkConnects("the server connects", plain);
  checkConnects("it connects as the project's dependency", dependent);
  checkConnects("it connects from a subfolder", join(dependent, "src"));

  const validate = (): ReturnType<typeof run> => run(plain, claude, "plugin", "validate", "--strict", ".claude");
  const sound = validate();
  report("strict validation passes .claude", sound.ok, sound.output);
  writeFileSync(join(plain, ".claude/agents/aide/aide-qa.md"), "---\nname: [\n---\n");
  const broken = validate();
  report("it fails once an installed agent is broken", !broken.ok, broken.output);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
