import { commandFor } from "../launch.js";
import { getList, setSetting } from "../regions/json.js";
import type { Region } from "../regions/region.js";
import type { Setup } from "../setup.js";
import type { Target } from "./target.js";

const CLAUDE_SETTINGS = ".claude/settings.json";

const CLAUDE_HOOKS = [
  {
    hook: "read",
    event: "PostToolUse",
    matcher: "Read",
    note: "Gives the agent a file's outcomes when it first reads it.",
  },
  { hook: "stop", event: "Stop", note: "Reports promises that the agent's changes leave weakened, broken or stale." },
  { hook: "start", event: "SessionStart", note: "Notes what was there before the agent came." },
];

export function claudeHookTargets({ hosts, launch }: Setup): Target[] {
  if (!hosts.some((host) => host.id === "claude")) return [];
  return CLAUDE_HOOKS.map(({ hook, event, matcher, note }) => ({
    kind: "tracked",
    name: `${hook} hook`,
    path: CLAUDE_SETTINGS,
    key: `${CLAUDE_SETTINGS}#${hook}`,
    region: claudeHook(hook, event, matcher),
    content: `${commandFor(launch, "CLAUDE_PROJECT_DIR")} hook ${hook}`,
    mergeable: false,
    note,
  }));
}

/** The command of our hook, wherever it stands among the user's own for that event. */
function claudeHook(hook: string, event: string, matcher: string | undefined): Region {
  const find = (file: string): { at: (string | number)[]; command: string } | undefined => {
    for (const [group, entry] of getList(file, ["hooks", event]).entries()) {
      const handlers = (entry as { hooks?: unknown } | null)?.hooks;
      for (const [index, handler] of (Array.isArray(handlers) ? handlers : []).entries()) {
        const command = String(handler?.command);
        if (command.includes("intentree") && command.includes(` hook ${hook}`)) {
          return { at: ["hooks", event, group, "hooks", index, "command"], command };
        }
      }
    }
    return undefined;
  };
  return {
    read: (file) => find(file)?.command,
    write(file, content) {
      const command = content.trimEnd();
      const found = find(file);
      if (found) return setSetting(file, found.at, command);
      return setSetting(file, ["hooks", event, -1], { matcher, hooks: [{ type: "command", command }] });
    },
  };
}
