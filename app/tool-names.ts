import { toolNames } from "../tools/index.js";

/** Fixes and hints name tools as an agent calls them. A person types the command of the same name. */
export function withCommands(advice: string): string {
  // An agent that gave a bad argument is told the tool's parameters. A person has the command's help.
  return advice
    .replace(/^aide_(\w+) takes: .*/, "See intentree $1 --help.")
    .replace(/\baide_(\w+)(?:, operation( [\w-]+),?)?/g, (whole, name, operation = "") =>
      toolNames.includes(`aide_${name}`) ? `\`intentree ${name}${operation}\`` : whole,
    );
}
