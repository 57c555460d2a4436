import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Driver } from "./driver.js";

export const gemini: Driver = {
  id: "gemini",
  settings: (model, root) => ({
    files: {
      ".gemini/settings.json": JSON.stringify({
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
        privacy: { usageStatisticsEnabled: false },
        telemetry: { enabled: false },
        security: { auth: { selectedType: "gemini-api-key" } },
      }),
      ".gemini/trustedFolders.json": JSON.stringify({ [root]: "TRUST_FOLDER" }),
    },
    env: { GOOGLE_GEMINI_BASE_URL: model, GEMINI_API_KEY: "stub", GEMINI_MODEL: "gemini-2.5-pro" },
  }),
  listed: /aide: .* Connected/,
  looksUp: false,
  async converse({ home, run }, cwd, prompt) {
    acknowledgeAgents(home, cwd);
    return (await run(cwd, "gemini", "--approval-mode", "yolo", "--prompt", prompt)).output;
  },
  read: (file) => ({ name: "read_file", input: { file_path: file } }),
  call: (tool) => ({ name: `mcp_aide_${tool}`, input: {} }),
  delegate: (agent, prompt) => [{ name: "invoke_agent", input: { agent_name: agent, prompt } }],
};

/** Stores the yes that it asks of a person for each of a project's agents. */
function acknowledgeAgents(home: string, root: string): void {
  const agents = join(root, ".gemini/agents");
  const hashOf = (file: string): string =>
    createHash("sha256")
      .update(readFileSync(join(agents, file)))
      .digest("hex");
  const hashes = Object.fromEntries(readdirSync(agents).map((file) => [basename(file, ".md"), hashOf(file)]));
  mkdirSync(join(home, ".gemini/acknowledgments"), { recursive: true });
  writeFileSync(join(home, ".gemini/acknowledgments/agents.json"), JSON.stringify({ [root]: hashes }));
}
