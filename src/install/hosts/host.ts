import { stringify as toToml } from "smol-toml";
import { stringify } from "yaml";
import type { Prompt } from "../bundle.js";
import type { EntryFormat } from "../regions/server-entry.js";
import type { Dialect, HookPlugin, HookSettings } from "./hooks.js";

/** A file as one host loads it. Its path is from the host's folder for that kind of file. */
interface Rendered {
  path: string;
  text: string;
}

export type PromptKind = "commands" | "agents" | "skills";

/** A file in which a host looks for MCP servers. */
export interface ServerFile {
  path: string;
  /** A file that takes its place, where the project has that one. */
  givesWayTo?: string;
  /** The form of the host that reads it, where the host has several. */
  edition?: string;
  format: EntryFormat;
  /** Where the host starts a server: in the root, wherever the person stands, or in no stated place. */
  startsIn: "root" | "working-folder" | "unknown";
}

/** Where a coding agent looks for things, and in what form. */
export interface Host {
  /** Its name in `framework`, and in the install record. */
  id: string;
  label: string;
  /** Any of these paths shows that the project uses this host. */
  markers: string[];
  /** The always-loaded file that gets the pointer stub. */
  instructions: string;
  /** What a new instructions file must import, because creating it stops the host from reading that file. */
  hides?: string;
  /** What it reads while there is no instructions file. The stub goes there, since a new file would hide the user's. */
  fallsBackTo?: string;
  /** How a person starts the orchestrator. */
  start: string;
  /** Where the original server put its stub, and its commands, agents and skills. */
  former?: { stub: string; folder: string };
  servers: ServerFile[];
  folders: Record<PromptKind, string>;
  render: Record<PromptKind, (prompt: Prompt) => Rendered>;
  hooks: HookSettings | HookPlugin;
  dialect: Dialect;
}

/** `aide/spec` as `aide-spec`, for hosts that have no nested commands. */
export function flatName(prompt: Prompt): string {
  return prompt.name.replaceAll("/", "-");
}

/** Text of the bundle for a host that spells `/aide:spec` as `<sigil>aide-spec`. */
export function respellCommands(text: string, sigil = "/"): string {
  return text.replace(/`\/aide(?::([a-z-]+))?`/g, (_, name?: string) => `\`${sigil}aide${name ? `-${name}` : ""}\``);
}

/** The same, for a host that also substitutes no arguments. */
export function respell(text: string, sigil = "/"): string {
  const request = "The request is what the person wrote with this command.";
  return respellCommands(text, sigil).replaceAll("The request: $ARGUMENTS", request);
}

/** TOML that ends in a multi-line string. The library would write one long line, on which every two edits conflict. */
export function withLongText(fields: Record<string, unknown>, key: string, text: string): string {
  const escaped = text.replaceAll("\\", "\\\\").replaceAll('"""', '""\\"');
  return `${toToml(fields).trimEnd()}\n${key} = """\n${escaped}"""\n`;
}

export function withHeader(header: Record<string, unknown>, body: string): string {
  return `---\n${stringify(header, { lineWidth: 0 })}---\n\n${body}`;
}

/** A skill, or a command for a host that runs commands as skills. */
export function asSkill(prompt: Prompt, extra: Record<string, unknown> = {}, sigil = "/"): Rendered {
  const name = flatName(prompt);
  const header = { name, description: prompt.header.description, ...extra };
  return { path: `${name}/SKILL.md`, text: withHeader(header, respell(prompt.body, sigil)) };
}

/** An agent's tools, by their names in Claude Code. */
export function toolsOf(agent: Prompt): string[] {
  return agent.header.tools?.split(/, */) ?? [];
}
