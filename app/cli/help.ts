import type { HelpConfiguration } from "commander";

/** The commands under each heading of `intentree --help`. Any other goes under the last. */
const GROUPS: Record<string, string[]> = {
  "Set up:": ["init", "upgrade", "info", "mcp"],
  "Specs:": ["discover", "read", "inspect", "scaffold", "validate", "transclude"],
  "Proof:": ["anchor", "verify", "challenge", "status", "diff", "check", "report"],
  "Plans and packs:": ["work", "canonical", "artifact", "use", "hub"],
};
const OTHER = "Other:";
const ORDER = Object.values(GROUPS).flat();

export const GETTING_STARTED = "\nStart with `intentree init`. For more, see `intentree <command> --help`.";

export function groupOf(command: string): string {
  return Object.keys(GROUPS).find((heading) => GROUPS[heading]?.includes(command)) ?? OTHER;
}

/** Compares two commands' names by their place in the help. */
export function inHelpOrder(a: string, b: string): number {
  const place = (name: string): number => (ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length);
  return place(a) - place(b);
}

export const helpLayout: HelpConfiguration = {
  // With their arguments, the names leave no room for what the commands do.
  subcommandTerm: (command) => command.name(),
  optionTerm: (option) => option.flags.replace(" [boolean]", ""),
};
