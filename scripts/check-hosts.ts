// Checks what init writes against the real hosts on PATH, none of which needs a login for this. It is not part of
// `npm test`, because they are large downloads that are not ours to bundle.
// Usage: npx tsx scripts/check-hosts.ts [--keep] [claude] [copilot] [codex] [gemini] [opencode] [plugin]
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { claude } from "./hosts/claude.js";
import { codex } from "./hosts/codex.js";
import { copilot } from "./hosts/copilot.js";
import type { Driver } from "./hosts/driver.js";
import { gemini } from "./hosts/gemini.js";
import { opencode } from "./hosts/opencode.js";
import { checkPlugin } from "./hosts/plugin.js";
import { inTrial, report } from "./hosts/trial.js";

async function checkHost(folder: string, driver: Driver): Promise<void> {
  const { id } = driver;
  await inTrial(join(folder, "alone"), driver, async ({ root, run, install, init, checkSession }) => {
    console.log(`${id} (${(await run(root, id, "--version")).output.split("\n")[0]}), with intentree on PATH`);
    install("global");
    await init(id);
    const { output } = await run(root, id, "mcp", "list");
    report("it lists the server", driver.listed.test(output), output);
    if (driver === claude) {
      const validate = (): ReturnType<typeof run> => run(root, id, "plugin", "validate", "--strict", ".claude");
      const sound = await validate();
      report("strict validation passes .claude", sound.ok, sound.output);
      writeFileSync(join(root, ".claude/agents/aide/aide-qa.md"), "---\nname: [\n---\n");
      const broken = await validate();
      report("it fails once an installed agent is broken", !broken.ok, broken.output);
    }
    await checkSession(driver, root);
  });
  await inTrial(join(folder, "shared"), driver, async ({ root, run, install, init, checkSession }) => {
    console.log(
      `${id}, with intentree as a dependency, beside Claude Code's files${driver.looksUp ? ", in src/" : ""}`,
    );
    install("dependency");
    await init(`claude,${id}`);
    if (driver === claude) {
      const { output } = await run(join(root, "src"), id, "mcp", "list");
      report("it lists the server in src/", driver.listed.test(output), output);
    }
    await checkSession(driver, driver.looksUp ? join(root, "src") : root);
  });
}

const checks = new Map<string, (folder: string) => Promise<void>>();
for (const driver of [claude, copilot, codex, gemini, opencode])
  checks.set(driver.id, (folder) => checkHost(folder, driver));
checks.set("plugin", checkPlugin);

const { values, positionals } = parseArgs({ allowPositionals: true, options: { keep: { type: "boolean" } } });
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "intentree-hosts-")));
try {
  for (const name of positionals.length > 0 ? positionals : checks.keys()) {
    const check = checks.get(name);
    if (!check) throw new Error(`${name} is not one of ${[...checks.keys()].join(", ")}.`);
    await check(join(scratch, name));
  }
} finally {
  if (values.keep) console.log(`The projects and the model's requests are in ${scratch}.`);
  else rmSync(scratch, { recursive: true, force: true });
}
