import { toolNames } from "../tools/index.js";

/** Fixes and hints name tools as an agent calls them. A person types the command of the same name. */
export function withCommands(advice: string): string {
  return advice.replace(/\baide_(\w+)/g, (tool, name) => (toolNames.includes(tool) ? `\`intentree ${name}\`` : tool));
}
