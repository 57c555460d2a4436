import { Command, InvalidArgumentError, Option, type ParseOptionsResult } from "commander";
import type { CatalogEntry, ParameterSchema } from "../../tools/catalog.js";

/** A tool as a command: its parameters are flags, and some are positionals too. */
export class ToolCommand extends Command {
  /** For each parameter, the keys under which its spellings keep their values. */
  private readonly attributes = new Map<string, string[]>();
  private readonly switches = new Set<string>();

  constructor(private readonly entry: CatalogEntry) {
    super(entry.listed.name.replace("aide_", ""));
    const { description, inputSchema } = entry.listed;
    this.summary(description.split(/(?<=\.) /)[0] ?? "").description(description);

    for (const [name, schema] of Object.entries(inputSchema.properties)) {
      if (name === "root") continue;
      // `--from-artifact` is shown, and the parameter's own spelling works too.
      const spellings = [...new Set([name.replace(/_|(?=[A-Z])/g, "-").toLowerCase(), name])];
      const hidden = (at: number): boolean => at > 0 || entry.positionals.includes(name);
      const options = spellings.map((flag, at) => optionFor(flag, schema).hideHelp(hidden(at)));
      for (const option of options) this.addOption(option);
      if (schema.type === "boolean") for (const flag of spellings) this.switches.add(`--${flag}`);
      const keys = options.map((option) => option.attributeName());
      this.attributes.set(name, keys);
    }

    for (const name of entry.positionals) {
      const schema = inputSchema.properties[name] ?? {};
      const help = [helpFor(schema), `(or --${name})`].filter(Boolean).join(" ");
      this.argument(schema.type === "array" ? `[${name}...]` : `[${name}]`, help);
    }
    const operations = Object.entries(entry.operations ?? {});
    if (operations.length > 0) this.addHelpText("after", () => this.operationsHelp(operations));
  }

  /** A switch takes only `true` or `false` as its value, so that `--abandon src/cart` keeps its positional. */
  override parseOptions(words: string[]): ParseOptionsResult {
    const isBare = (word: string, at: number): boolean =>
      this.switches.has(word) && !/^(true|false)$/.test(words[at + 1] ?? "");
    return super.parseOptions(words.map((word, at) => (isBare(word, at) ? `${word}=true` : word)));
  }

  /** What the person gave, under the parameters' own names. */
  input(): Record<string, unknown> {
    const { positionals, listed } = this.entry;
    const input: Record<string, unknown> = {};
    for (const [name, keys] of this.attributes) {
      input[name] = keys.map((key) => this.getOptionValue(key)).find((value) => value !== undefined);
    }
    const words = [...this.args];
    for (const name of positionals) {
      const schema = listed.inputSchema.properties[name] ?? {};
      if (input[name] !== undefined || words.length === 0) continue;
      // `intentree work src/cart` names a module, not an operation.
      const isLast = name === positionals.at(-1);
      if (!isLast && schema.enum && !schema.enum.includes(words[0] ?? "") && words.length === 1) continue;
      input[name] = schema.type === "array" ? words.splice(0) : parseValue(words.shift() ?? "", schema);
    }
    if (words.length > 0) this.error(`error: "${words[0]}" is one argument too many.`);
    const missing = listed.inputSchema.required?.find((name) => input[name] === undefined);
    if (missing) this.error(`error: missing required argument '${missing}'`);
    return Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
  }

  private operationsHelp(operations: [string, string][]): string {
    const help = this.createHelp();
    help.prepareContext({ helpWidth: process.stdout.columns });
    const width = Math.max(...operations.map(([name]) => name.length));
    return `\nOperations:\n${operations.map(([name, text]) => help.formatItem(name, width, text, help)).join("\n")}`;
  }
}

function helpFor(schema: ParameterSchema): string {
  const choices = (schema.enum ?? schema.items?.enum)?.join(", ");
  return [schema.description, choices && `One of: ${choices}`].filter(Boolean).join(" ");
}

function optionFor(flag: string, schema: ParameterSchema): Option {
  const help = flag === "cursor" ? "with --json: the next page" : helpFor(schema);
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
