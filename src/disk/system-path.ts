import { fileURLToPath } from "node:url";
import { Failure } from "../text/failure.js";

/** A path from a path or a `file:` URI. */
export function systemPath(input: string): string {
  try {
    if (input.includes("\0")) throw new Error("It holds a NUL character");
    return input.startsWith("file:") ? fileURLToPath(input) : input;
  } catch (cause) {
    const message = `${JSON.stringify(input)} is not a path. ${(cause as Error).message}.`;
    throw new Failure("validation_error", message, "Give a path relative to the project root.");
  }
}
