import type * as z from "zod";
import { saveCaches } from "../src/disk/cache/derived.js";
import { type CallControl, Project } from "../src/disk/project.js";
import { namedRoot, type RootSources, resolveRoot } from "../src/project/root.js";
import { Failure } from "../src/text/failure.js";
import { firstPage, keptPage, laterPage, parseCursor } from "./cursor.js";
import { fullInput, type Tool } from "./define.js";
import { type Envelope, failed, succeeded } from "./envelope.js";
import { loadTool } from "./index.js";
import { FIRST_CALL_BUDGET, jsonBytes, wholeOf } from "./paging.js";

const BUDGET = 24_000;

interface CallContext extends CallControl {
  roots: RootSources;
  /** Return the whole answer, however large: for a person's terminal. */
  unpaged?: boolean;
}

const schemas = new Map<Tool, z.ZodObject>();

/** Runs a tool for the server or the CLI. Whatever goes wrong, the result is an envelope. */
export async function runTool(name: string, given: unknown, context: CallContext): Promise<Envelope> {
  try {
    const tool = await loadTool(name);
    const input = parseInput(tool, given);
    const cursor = typeof input.cursor === "string" && input.cursor ? parseCursor(input.cursor) : undefined;
    if (cursor?.kept) return succeeded(keptPage(cursor));

    const root = resolveRoot(context.roots, input[tool.rootParameter ?? "root"] as string | undefined);
    const project = new Project(root, context);
    const first = tool.narrowedBy.every((parameter) => input[parameter] === undefined);
    const run = async (): Promise<object> => {
      const answer = await tool.run(input, project);
      saveCaches(project.root);
      return first && tool.operations ? { ...answer, operations: tool.operations } : answer;
    };
    const call = JSON.stringify([name, project.root, { ...input, cursor: undefined }]);
    if (cursor) return succeeded(await laterPage(project, call, cursor, run));
    const data = await run();
    return succeeded(
      context.unpaged ? wholeOf(data) : firstPage(project, call, data, first ? firstCallBudget(data) : BUDGET),
    );
  } catch (error) {
    return failed(error);
  }
}

/** Whether the client's roots could change which folder a call works in. Asking for them costs a round trip. */
export async function needsClientRoots(name: string, given: unknown, root: string | undefined): Promise<boolean> {
  const tool = await loadTool(name).catch(() => undefined);
  const argument = (given as Record<string, unknown> | undefined)?.[tool?.rootParameter ?? "root"];
  return typeof argument === "string" || !(root || namedRoot());
}

/** A spec's frontmatter is what the first read is for, so it does not count against that call. */
function firstCallBudget(data: object): number {
  return Math.min(FIRST_CALL_BUDGET + ("frontmatter" in data ? jsonBytes(data.frontmatter) : 0), BUDGET);
}

function parseInput(tool: Tool, given: unknown): Record<string, unknown> {
  const schema = schemas.get(tool) ?? fullInput(tool);
  schemas.set(tool, schema);
  // Some hosts send null for each parameter that the model left out.
  const isMap = typeof given === "object" && given !== null && !Array.isArray(given);
  const input = isMap ? Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)) : (given ?? {});
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;

  const faults = parsed.error.issues.map((issue) => [issue.path.join("."), issue.message].filter(Boolean).join(": "));
  const parameters = Object.entries(schema.shape).map(([key, type]) =>
    type.safeParse(undefined).success ? `${key}?` : key,
  );
  throw new Failure("validation_error", `${faults.join("; ")}.`, `${tool.name} takes: ${parameters.join(", ")}.`);
}
