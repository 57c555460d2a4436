import type { ErrorCode } from "../../schemas/errors.js";

/** A failure that the caller can act on: what is wrong and where, then what to do. */
export class Failure extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly hint: string,
    readonly details?: Record<string, unknown>,
  ) {
    super(message);
  }
}

/** The system's code for an error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  if (error instanceof Failure || !(error instanceof Error)) return undefined;
  return (error as NodeJS.ErrnoException).code;
}

/** Runs `read`, and hands back its failure as a value, so that one bad file does not end a scan. */
export function attempt<T>(read: () => T): T | Failure {
  try {
    return read();
  } catch (error) {
    if (error instanceof Failure && error.code !== "cancelled") return error;
    throw error;
  }
}

/** As `attempt`, for a read that is awaited. */
export async function attempted<T>(read: Promise<T>): Promise<T | Failure> {
  try {
    return await read;
  } catch (error) {
    if (error instanceof Failure && error.code !== "cancelled") return error;
    throw error;
  }
}

export function outsideRoot(path: string): Failure {
  return new Failure(
    "outside_root",
    `${path} is outside the project root, or is a link that leads out of it.`,
    "Give a path inside the project, relative to its root.",
  );
}

export function notFound(path: string): Failure {
  return new Failure(
    "not_found",
    `${path} does not exist.`,
    "Check the path; aide_discover lists the project's specs.",
  );
}
