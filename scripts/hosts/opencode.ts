import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import type { Driver } from "./driver.js";

/** Time for the stop hook to speak, for the model to answer, and for the hook to speak again if it were to loop. */
const AFTER_IDLE_MS = 10_000;

export const opencode: Driver = {
  id: "opencode",
  settings: (model) => ({
    files: {
      ".config/opencode/opencode.json": JSON.stringify({
        model: "stub/stub",
        autoupdate: false,
        share: "disabled",
        provider: {
          stub: { npm: "@ai-sdk/openai-compatible", options: { baseURL: `${model}/v1` }, models: { stub: {} } },
        },
      }),
    },
    env: {
      OPENCODE_DISABLE_AUTOUPDATE: "1",
      OPENCODE_DISABLE_MODELS_FETCH: "1",
      OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
      OPENCODE_DISABLE_LSP_DOWNLOAD: "1",
      // It would install the types for plugins, which ours does not import.
      npm_config_offline: "true",
    },
  }),
  listed: /aide .*connected/,
  looksUp: true,
  // Without a server, `run` exits before a plugin can answer the end of the turn.
  async converse({ env, run }, cwd, prompt) {
    const server = spawn("opencode", ["serve", "--hostname", "127.0.0.1"], {
      cwd,
      env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    try {
      for await (const line of createInterface(server.stdout)) {
        const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
        if (!url) continue;
        const { output } = await run(cwd, "opencode", "run", "--attach", url, prompt);
        return await setTimeout(AFTER_IDLE_MS, output);
      }
      return "Its server did not start.";
    } finally {
      server.kill();
    }
  },
  read: (file) => ({ name: "read", input: { filePath: file } }),
  call: (tool) => ({ name: `aide_${tool}`, input: {} }),
  delegate: (agent, prompt) => [{ name: "task", input: { subagent_type: agent, description: "Look", prompt } }],
};
