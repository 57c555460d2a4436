import { type Command, InvalidArgumentError, Option } from "commander";
import type { CatalogEntry, ParameterSchema } from "../../tools/catalog.js";

/** Declares a tool's parameters as flags and positionals, and returns the way to read them back. */
export function declareTool(command: Command, entry: CatalogEntry): () => Record<string, unknown> {
  const { description, inputSchema } = entry.listed;
  command.summary(description.split(/(?<=\.) /)[0] ?? "").description(description);

  const attributes = new Map<string, string[]>();
  for (const [name, schema] of Object.entries(inputSchema.properties)) {
    if (name === "root") continue;
    // `--from-artifact` is shown, and the parameter's own spelling works too.
    const spellings = new Set([name.replace(/_|(?=[A-Z])/g, "-").toLowerCase(), name]);
    const options = [...spellings].map((flag, at) => optionFor(flag, schema).hideHelp(at > 0));
    for (const option of options) command.addOption(option);
    attributes.set(
      name,
      options.map((option) => option.attributeName()),
    );
  }

  for (const name of entry.positionals) {
    const schema = inputSchema.properties[name] ?? {};
    command.argument(schema.type === "array" ? `[${name}...]` : `[${name}]`, `the same as --${name}`);
  }
  const operations = Object.entries(entry.operations ?? {}).map(([name, text]) => `  ${name.padEnd(18)} ${text}`);
  if (operations.length > 0) command.addHelpText("after", `\nOperations:\n${operations.join("\n")}`);

  return () => {
    const input: Record<string, unknown> = {};
    for (const [name, keys] of attributes) {
      input[name] = keys.map((key) => command.getOptionValue(key)).find((value) => value !== undefined);
    }
    const words = [...command.args];
    for (const name of entry.positionals) {
      const schema = inputSchema.properties[name] ?? {};
      if (input[name] !== undefined || words.length === 0) continue;
      // `intentree work src/cart` names a module, not an operation.
      const isLast = name === entry.positionals.at(-1);
      if (!isLast && schema.enum && !schema.enum.includes(words[0] ?? "") && words.length === 1) continue;
      input[name] = schema.type === "array" ? words.splice(0) : parseValue(words.shift() ?? "", schema);
    }
    if (words.length > 0) command.error(`error: "${words[0]}" is one argument too many.`);
    return Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
  };
}

function optionFor(flag: string, schema: ParameterSchema): Option {
  const choices = (schema.enum ?? schema.items?.enum)?.join(", ");
  const about = flag === "cursor" ? "with --json: the next page" : schema.description;
  const help = [about, choices && `One of: ${choices}`].filter(Boolean).join(" ");
  const takesList = [schema, ...(schema.anyOf ?? [])].find((choice) => choice.type === "array");
  if (takesList) {
    return new Option(`--${flag} <values...>`, help).argParser((text, before: unknown[] = []) => [
      ...before,
      ...parseItems(text, takesList),
    ]);
  }
  if (schema.type === "boolean")
    return new Option(`--${flag} [boolean]`, help).argParser((text) => parseValue(text, schema));
  const placeholder = schema.type === "object" ? "json" : "value";
  return new Option(`--${flag} <${placeholder}>`, help).argParser((text) => parseValue(text, schema));
}

function parseItems(text: string, schema: ParameterSchema): unknown[] {
  // A path such as `[slug]/a.test.ts` also starts with a bracket.
  if (/^\[\s*["{\]]/.test(text)) return parseJson(text) as unknown[];
  return [parseValue(text, schema.items ?? {})];
}

/** What does not fit its type is passed on as text, for the tool's own schema to refuse. */
function parseValue(text: string, schema: ParameterSchema): unknown {
  if (schema.type === "object") return parseJson(text);
  if (schema.type === "boolean" && (text === "true" || text === "false")) return text === "true";
  if ((schema.type === "integer" || schema.type === "number") && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  return text;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError("It has to be JSON.");
  }
}
