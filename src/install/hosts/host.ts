import { stringify } from "yaml";
import type { Framework } from "../../../schemas/install.js";
import type { Prompt } from "../bundle.js";
import type { EntryFormat } from "../regions/server-entry.js";

/** A file as one host loads it. Its path is from the host's folder for that kind of file. */
export interface Rendered {
  path: string;
  text: string;
}

export type PromptKind = "commands" | "agents" | "skills";

/** Where a coding agent looks for things, and in what form. */
export interface Host {
  id: Framework;
  label: string;
  /** Any of these paths shows that the project uses this host. */
  markers: string[];
  /** The always-loaded file that gets the pointer stub. */
  instructions: string;
  /** What a new instructions file must import, because creating it stops the host from reading that file. */
  hides?: string;
  /** How a person starts the orchestrator. */
  start: string;
  /** Where the original server put its stub, and its commands, agents and skills. */
  former?: { stub: string; folder: string };
  mcp: {
    path: string;
    format: EntryFormat;
    /** Where the host starts a server: in the root, wherever the person stands, or in no stated place. */
    startsIn: "root" | "working-folder" | "unknown";
  };
  folders: Record<PromptKind, string>;
  render: Record<PromptKind, (prompt: Prompt) => Rendered>;
}

/** `aide/spec` as `aide-spec`, for hosts that have no nested commands. */
export function flatName(prompt: Prompt): string {
  return prompt.name.replaceAll("/", "-");
}

/** Text of the bundle for a host that spells `/aide:spec` as `<sigil>aide-spec`, and substitutes no arguments. */
export function respell(text: string, sigil = "/"): string {
  return text
    .replace(/`\/aide(?::([a-z-]+))?`/g, (_, name?: string) => `\`${sigil}aide${name ? `-${name}` : ""}\``)
    .replaceAll("The request: $ARGUMENTS", "The request is what the person wrote with this command.");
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

export function isReadOnly(agent: Prompt): boolean {
  return !toolsOf(agent).some((tool) => ["Edit", "Write", "Bash"].includes(tool));
}
