// The Claude Code plugin, installed from this repository as a marketplace.
import { packageFile } from "../../src/disk/installation.js";
import { claude } from "./claude.js";
import type { Driver } from "./driver.js";
import { inTrial, report } from "./trial.js";

const throughPlugin: Driver = {
  ...claude,
  call: (tool) => ({ name: `mcp__plugin_aide_aide__${tool}`, input: {} }),
  delegate: (agent, prompt) => claude.delegate(`aide:${agent}`, prompt),
};

export function checkPlugin(folder: string): Promise<void> {
  return inTrial(folder, claude, async ({ root, run, must, install, init, checkSession }) => {
    console.log("The plugin");
    for (const [what, path] of Object.entries({ marketplace: ".", plugin: "canonical" })) {
      const { ok, output } = await run(root, "claude", "plugin", "validate", "--strict", packageFile(path));
      report(`the ${what} passes strict validation`, ok, output);
    }
    install("global");
    await must("claude", "plugin", "marketplace", "add", packageFile());
    await must("claude", "plugin", "install", "aide@intentree");
    const { output } = await run(root, "claude", "mcp", "list");
    report("its server connects", /^plugin:aide:aide: .*✔ Connected/m.test(output), output);
    await checkSession(throughPlugin, root);

    console.log("The plugin, in a project that init has set up too");
    await must("git", "restore", ".");
    await init("claude");
    await checkSession({ ...throughPlugin, call: claude.call }, root);
  });
}
