import { toolNames } from "../tools/index.js";

/** Fixes and hints name tools as an agent calls them. A person types the command of the same name. */
export function withCommands(advice: string): string {
  return advice.replace(/\baide_(\w+)(?:, operation( [\w-]+),?)?/g, (whole, name, operation = "") =>
    toolNames.includes(`aide_${name}`) ? `\`intentree ${name}${operation}\`` : whole,
  );
}
