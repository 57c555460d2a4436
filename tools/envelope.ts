import type { ErrorCode } from "../schemas/errors.js";
import { Failure } from "../src/text/failure.js";
import { excerpt } from "../src/text/phrases.js";
import { jsonBytes, pagesOf } from "./paging.js";

const DETAILS_BUDGET = 14_000;

export interface EnvelopeError {
  code: ErrorCode;
  message: string;
  hint: string;
  details?: object;
}

export type Envelope<Data = object> =
  { success: true; data: Data; error: null } | { success: false; data: null; error: EnvelopeError };

export function succeeded<Data>(data: Data): Envelope<Data> {
  return { success: true, data, error: null };
}

export function failed(cause: unknown): Envelope<never> {
  if (!(cause instanceof Failure)) {
    console.error(cause);
    const hint = "This is a fault in intentree. Its stack trace is on stderr; please report it.";
    return failed(new Failure("internal_error", cause instanceof Error ? cause.message : String(cause), hint));
  }
  const error: EnvelopeError = {
    code: cause.code,
    message: excerpt(cause.message, 1000),
    hint: excerpt(cause.hint, 1000),
  };
  if (cause.details) error.details = withinBudget(cause.details);
  return { success: false, data: null, error };
}

function withinBudget(details: object): object {
  if (jsonBytes(details) <= DETAILS_BUDGET) return details;
  return { ...(pagesOf(details, DETAILS_BUDGET).next().value as object), truncated: true };
}
