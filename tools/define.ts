import * as z from "zod";
import type { Project } from "../src/disk/project.js";
import { Failure } from "../src/text/failure.js";

/** One tool. Its MCP registration, CLI command, help and reference page all derive from this. */
export interface Tool<Input extends z.ZodObject = z.ZodObject, Data extends object = object> {
  name: `aide_${string}`;
  /** For agents, in `tools/list`, where every byte counts. The first sentence is the CLI's summary. */
  description: string;
  /** For people, in the reference page: what each call returns. Markdown. */
  returns: string;
  readOnly: boolean;
  /** Whether it can replace or remove what a user wrote. */
  destructive?: boolean;
  /** A flat object. `root` and `cursor` are added to it, and handled, for every tool. */
  input: Input;
  /** The parameter that names the root, where it is not `root`. The tool declares that one itself. */
  rootParameter?: string;
  /** A call with none of these is a first call, which gets the smaller budget. */
  narrowedBy: (keyof z.infer<Input> & string)[];
  /** Parameters that the CLI also takes by position, in order. */
  positionals?: (keyof z.infer<Input> & string)[];
  /** For a multiplexed tool: each operation's parameters and purpose, which the first call lists. */
  operations?: Record<string, string>;
  /** Returns all of the data: what is over budget is paged for it. */
  run(input: z.infer<Input>, project: Project): Promise<Data>;
  /** For a gate: whether the CLI exits with 0. */
  passes?(data: Data): boolean;
}

export function defineTool<Input extends z.ZodObject, Data extends object>(tool: Tool<Input, Data>): Tool<Input, Data> {
  return tool;
}

/** The data that a tool returns, for its CLI view. */
export type DataOf<T extends { run(...input: never[]): Promise<object> }> = Awaited<ReturnType<T["run"]>>;

/** A call that works as given, for `next`. */
export interface NextCall {
  tool: `aide_${string}`;
  arguments: Record<string, unknown>;
}

export function call(tool: NextCall["tool"], input: NextCall["arguments"] = {}): NextCall {
  return { tool, arguments: input };
}

/** A parameter that is optional in the flat schema, but that this operation needs. */
export function need<T>(value: T | undefined, parameter: string, operation: string): T {
  if (value !== undefined) return value;
  const hint = `Pass ${parameter}. The call with no operation lists what each one takes.`;
  throw new Failure("validation_error", `${operation} needs the parameter ${parameter}.`, hint);
}

/** The leading items that fit in `bytes` of JSON, for a first call. Say how many there are in all beside them. */
export function firstFew<T>(items: readonly T[], bytes: number): T[] {
  let used = 0;
  const end = items.findIndex((item) => {
    used += Buffer.byteLength(JSON.stringify(item)) + 1;
    return used > bytes;
  });
  return items.slice(0, end < 0 ? items.length : end);
}

/** The schema that callers see: the tool's own parameters, and those that every tool has. */
export function fullInput(tool: Tool): z.ZodObject {
  const root = tool.rootParameter ? {} : { root: z.string().optional().describe("Project root") };
  return z.strictObject({ ...tool.input.shape, ...root, cursor: z.string().optional().describe("data.cursor") });
}
