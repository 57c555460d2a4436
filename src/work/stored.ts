import type * as z from "zod";
import { WORK_VERSION } from "../../schemas/work.js";
import { Failure } from "../text/failure.js";

/** A value in one of the work loop's formats. `place` is the file, or the file and line, for a message. */
export function parseStored<Schema extends z.ZodType>(schema: Schema, value: unknown, place: string): z.infer<Schema> {
  if (Number((value as { version?: unknown } | null)?.version) > WORK_VERSION)
    throw new Failure("unsupported_version", `${place} was written by a later intentree.`, "Upgrade intentree.");
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const message = [place, issue?.path.join("."), issue?.message].filter(Boolean).join(": ");
  throw new Failure("parse_error", message, "Correct or remove that entry.");
}
