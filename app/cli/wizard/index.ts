import type { Extension, Invocation } from "../invocation.js";

const SHARED: Extension["options"] = [["--dry-run", "show each change as a diff, and write nothing"]];

export const init: Extension = {
  options: [
    ["-y, --yes", "apply every category but hooks, without asking"],
    ["--hooks", "with --yes: install the hooks too"],
    ...SHARED,
  ],
  async run(invocation, tool) {
    if (isInteractive(invocation)) return (await import("./init.js")).initWizard(invocation);
    return (await import("./unattended.js")).runUnattended(invocation, tool, "init");
  },
};

export const upgrade: Extension = {
  options: [["-y, --yes", "apply every safe change without asking; conflicts stay as they are"], ...SHARED],
  async run(invocation, tool) {
    if (isInteractive(invocation)) return (await import("./upgrade.js")).upgradeWizard(invocation);
    return (await import("./unattended.js")).runUnattended(invocation, tool, "upgrade");
  },
};

/** Questions are asked only where someone can answer, and has not already said what to do. */
export function isInteractive({ flags, input, json }: Invocation): boolean {
  const decided = flags.yes || flags.dryRun || input.category || input.file || input.resolve || json;
  return !decided && !!process.stdin.isTTY && !!process.stdout.isTTY && process.env.TERM !== "dumb";
}
