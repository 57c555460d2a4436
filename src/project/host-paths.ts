// Written by `npm run generate` from src/install/hosts/.

/** The names of the files and folders in which coding agents keep their settings. */
export const HOST_NAMES: ReadonlySet<string> = new Set([
  ".agents",
  ".claude",
  ".codex",
  ".cursor",
  ".cursorrules",
  ".devin",
  ".gemini",
  ".github",
  ".mcp.json",
  ".opencode",
  ".vscode",
  ".windsurf",
  ".windsurfrules",
  "AGENTS.md",
  "CLAUDE.md",
  "GEMINI.md",
  "opencode.json",
  "opencode.jsonc",
]);
