import { getList, getSetting, setSetting } from "./json.js";
import type { Region } from "./region.js";

/** How a host's settings file lists hooks. */
export interface HookList {
  /** The keys that lead to the map of events. */
  at: string[];
  /** Each event lists its commands itself, and not in groups under a matcher. */
  flat?: boolean;
  /** The `version` without which the host refuses the file. */
  version?: number;
}

/** The command of our hook, wherever it stands among the user's own for that event. Its other keys are theirs. */
export function hookEntry(list: HookList, hook: string, event: string, matcher?: string): Region {
  const at = [...list.at, event];
  const isOurs = (handler: unknown): handler is { command: string } => {
    const command = String((handler as { command?: unknown } | null)?.command);
    return command.includes("intentree") && command.includes(` hook ${hook}`);
  };
  const find = (file: string): { at: (string | number)[]; command: string } | undefined => {
    for (const [place, entry] of getList(file, at).entries()) {
      if (isOurs(entry)) return { at: [...at, place, "command"], command: entry.command };
      const handlers = (entry as { hooks?: unknown } | null)?.hooks;
      for (const [index, handler] of (Array.isArray(handlers) ? handlers : []).entries()) {
        if (isOurs(handler)) return { at: [...at, place, "hooks", index, "command"], command: handler.command };
      }
    }
    return undefined;
  };
  return {
    read: (file) => find(file)?.command,
    write(file, content) {
      const handler = { type: "command", command: content.trimEnd() };
      const found = find(file);
      if (found) return setSetting(file, found.at, handler.command);
      const lacksVersion = list.version !== undefined && getSetting(file, ["version"]) === undefined;
      const versioned = lacksVersion ? setSetting(file, ["version"], list.version) : file;
      return setSetting(versioned, [...at, -1], list.flat ? { ...handler, matcher } : { matcher, hooks: [handler] });
    },
  };
}
