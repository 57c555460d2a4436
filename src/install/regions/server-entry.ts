import { isDeepStrictEqual } from "node:util";
import { parse, stringify, TomlError } from "smol-toml";
import { getSetting, setSetting } from "./json.js";
import { append, Malformed, type Region } from "./region.js";

export const SERVER_KEY = "aide";

export interface ServerEntry {
  command: string;
  args: string[];
}

/** How a host's settings file lists MCP servers. */
export interface EntryFormat {
  /** A new entry, as this host wants it. */
  spell(entry: ServerEntry): Record<string, unknown>;
  /** The host refuses comments and trailing commas. */
  strict: boolean;
  get(file: string, key: string): unknown;
  set(file: string, entry: ServerEntry): string;
}

/** The `command` and `args` of our entry, as one line of JSON. Its other keys, such as `env`, are the user's. */
export function serverEntry(format: EntryFormat): Region {
  const read = (file: string): string | undefined => {
    const entry = format.get(file, SERVER_KEY);
    if (entry === undefined) return undefined;
    if (!isMap(entry))
      throw new Malformed(`The "${SERVER_KEY}" server is not a map of settings. Correct or remove it.`);
    const [command, ...args] = [entry.command].flat();
    return JSON.stringify({ command, args: Array.isArray(entry.command) ? args : entry.args });
  };
  return {
    read,
    write: (file, content) => format.set(file, JSON.parse(content) as ServerEntry),
    isInherited: (file) => read(file)?.includes("@aidemd-mcp/") ?? false,
  };
}

interface JsonOptions {
  /** What the host wants beside the command. */
  fields?: Record<string, string>;
  strict?: boolean;
  /** `command` is a list that holds the arguments too. */
  oneList?: boolean;
}

export function jsonEntry(section: string, { fields, strict = false, oneList }: JsonOptions = {}): EntryFormat {
  const at = [section, SERVER_KEY];
  const launchKeys = ({ command, args }: ServerEntry): Record<string, unknown> =>
    oneList ? { command: [command, ...args] } : { command, args };
  const spell = (entry: ServerEntry): Record<string, unknown> => ({ ...fields, ...launchKeys(entry) });
  return {
    spell,
    strict,
    get: (file, key) => getSetting(file, [section, key]),
    set(file, entry) {
      const present = getSetting(file, at);
      if (!isMap(present) || !present.command) return setSetting(file, at, spell(entry));
      return Object.entries(launchKeys(entry)).reduce(
        (text, [key, value]) => setSetting(text, [...at, key], value),
        file,
      );
    },
  };
}

const TABLE = new RegExp(`^[ \\t]*\\[ *mcp_servers *\\. *["']?${SERVER_KEY}["']? *\\].*$`, "m");
const LAUNCH_KEYS = /\n[ \t]*(?:command *=.*|args *= *\[(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[^\]"'])*\].*)/g;

/** No TOML library keeps comments, so the text is edited, and the result is parsed to show that nothing else moved. */
export const tomlEntry: EntryFormat = {
  spell: (entry) => ({ ...entry }),
  strict: false,
  get: (file, key) => serversOf(parseToml(file))[key],
  set(file, entry) {
    const before = parseToml(file);
    const servers = serversOf(before);
    const wanted = { ...servers, [SERVER_KEY]: { ...(servers[SERVER_KEY] as object), ...entry } };
    const edited = withLaunchKeys(file, stringify(entry).trimEnd());
    if (parsesAs(edited, { ...before, mcp_servers: wanted })) return edited;
    throw new Malformed(`Its servers are written inline. Give each its own [mcp_servers.<name>] table.`);
  },
};

function withLaunchKeys(file: string, keys: string): string {
  const header = TABLE.exec(file);
  if (!header) return append(file, `[mcp_servers.${SERVER_KEY}]\n${keys}\n`);
  const start = header.index + header[0].length;
  const length = file.slice(start).search(/\n[ \t]*\[/);
  const end = length < 0 ? file.length : start + length;
  return `${file.slice(0, start)}\n${keys}${file.slice(start, end).replace(LAUNCH_KEYS, "")}${file.slice(end)}`;
}

function parsesAs(file: string, expected: object): boolean {
  try {
    // Cloning gives both sides one prototype.
    return isDeepStrictEqual(structuredClone(parse(file)), structuredClone(expected));
  } catch {
    return false;
  }
}

function parseToml(file: string): Record<string, unknown> {
  try {
    return parse(file);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new Malformed(`It is not valid TOML (line ${error.line}). Correct that line.`);
  }
}

function serversOf(settings: Record<string, unknown>): Record<string, unknown> {
  const servers = settings.mcp_servers ?? {};
  if (!isMap(servers)) throw new Malformed(`"mcp_servers" is not a table. Correct it.`);
  return servers;
}

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
