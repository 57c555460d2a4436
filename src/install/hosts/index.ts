import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { claude } from "./claude.js";
import { codex } from "./codex.js";
import { copilot } from "./copilot.js";
import { cursor } from "./cursor.js";
import { gemini } from "./gemini.js";
import type { Dialect, Payload } from "./hooks.js";
import type { Host } from "./host.js";
import { opencode } from "./opencode.js";
import { windsurf } from "./windsurf.js";

export const hosts: Host[] = [claude, cursor, windsurf, copilot, codex, gemini, opencode];

/** The dialect of the host that sent a hook's payload. Claude Code's bears no mark. */
export function dialectOf(payload: Payload): Dialect {
  return (hosts.find((host) => host.dialect.sends?.(payload)) ?? claude).dialect;
}

/** The hosts that `names` gives, separated by commas. */
export function namedHosts(names: string): Host[] {
  const wanted = names.split(",").map((name) => name.trim().toLowerCase());
  const unknown = wanted.find((name) => !hosts.some((host) => host.id === name));
  if (unknown !== undefined) {
    const hint = `Give one or more of ${hosts.map((host) => host.id).join(", ")}, separated by commas.`;
    throw new Failure("validation_error", `framework: "${unknown}" is not a known host.`, hint);
  }
  return hosts.filter((host) => wanted.includes(host.id));
}

/** The hosts that were set up here or have left their mark, or else Claude Code. */
export function detectHosts(project: Project, installed: string[]): Host[] {
  const found = hosts.filter((host) => installed.includes(host.id) || host.markers.some((path) => project.stat(path)));
  return found.length > 0 ? found : [claude];
}
