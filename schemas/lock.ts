import * as z from "zod";

export const proof = z.enum(["unbound", "unrun", "proven", "failing", "stale", "missing", "reworded"]);
export type Proof = z.infer<typeof proof>;

export const driftState = z.enum([
  "unsealed",
  "in-sync",
  "code-changed",
  "spec-changed",
  "both-changed",
  "ancestor-changed",
]);
export type DriftState = z.infer<typeof driftState>;

export const LOCK_VERSION = 1;

const hash = z.string();
const path = z.string().describe("From the module if it starts with `./`, else from the root.");
const promiseRef = { wording: hash.describe("Of the promise's text at the time."), text: z.string().default("") };

/** A lock holds one JSON object on each line. Each stands alone, so that any merge of two locks is a valid lock. */
export const lockLines = {
  intentree_lock: z.looseObject({ intentree_lock: z.int().positive() }),
  seal: z.looseObject({
    seal: z.string().describe("The reviewer's note."),
    prose: hash,
    promises: z.record(z.string(), hash),
    ancestors: z.array(hash),
  }),
  file: z.looseObject({
    file: path,
    print: hash,
    shape: hash.optional(),
    text: hash.optional().describe("Vouches for an untouched file when a later release gives it another print."),
    symbols: z.record(z.string(), hash).optional(),
  }),
  source: z.looseObject({ source: z.string(), print: hash }),
  governs: z.looseObject({ governs: z.array(z.string()) }),
  slot: z.looseObject({ slot: z.string().describe("Keeps the lines of two promises apart, so that they merge.") }),
  bind: z.looseObject({
    bind: z.string().describe("The promise's id at the time."),
    ...promiseRef,
    tests: z.array(path),
  }),
  accept: z.looseObject({ accept: z.string(), ...promiseRef, note: z.string() }),
};

export type LockLines = { [Kind in keyof typeof lockLines]: z.infer<(typeof lockLines)[Kind]> };

export const lockLine = z.union(Object.values(lockLines)).meta({ title: "One line of an intentree lock" });
