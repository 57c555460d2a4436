import * as z from "zod";

export const proof = z.enum(["unbound", "unrun", "proven", "failing", "stale", "missing", "reworded"]);
export type Proof = z.infer<typeof proof>;

const driftState = z.enum(["unsealed", "in-sync", "code-changed", "spec-changed", "both-changed", "ancestor-changed"]);
export type DriftState = z.infer<typeof driftState>;

export const LOCK_VERSION = 2;

/** The way in which other tools' specs are read. The first left code blocks out of a wording, and took progress marks in. */
export const READING = 2;

const hash = z.string();
const path = z.string().describe("From the module if it starts with `./`, else from the root.");
const reading = z.int().optional().describe("Of another tool's spec: the way in which it was read. Absent means 1.");
const promiseRef = {
  wording: hash.describe("Of the promise's text at the time."),
  text: z.string().default(""),
  reading,
};

const symbols = z.record(z.string(), hash);

const sealedFile = z.looseObject({
  file: path,
  at: z
    .string()
    .regex(/^(\w+|-) \w+( \w+)?$/)
    .describe("Its text as a git blob id, its fingerprint, and its shape where that differs: the start of each."),
  symbols: symbols.optional(),
});

const firstSealedFile = z
  .looseObject({ file: path, print: hash, shape: hash.optional(), text: hash.optional(), symbols: symbols.optional() })
  .describe("As version 1 wrote it.");

/** The symbols that a seal had no room for, by blob id. Kept locally, and only to name what changed. */
export const localSymbols = z.record(z.string(), symbols);

/** A lock holds one JSON object on each line. Each stands alone, so that any merge of two locks is a valid lock. */
export const lockLines = {
  intentree_lock: z.looseObject({ intentree_lock: z.int().positive() }),
  seal: z.looseObject({
    seal: z.string().describe("The reviewer's note."),
    prose: hash,
    promises: z.record(z.string(), hash),
    ancestors: z.array(hash),
    tests: hash.optional().describe("Of the bound tests' names, where the governed code follows from them."),
    proofs: z.string().optional().describe("Four characters for each bound test, by what it says and uses."),
    version: z.int().optional().describe("Of the format, and of the rule for what is governed. Absent means 1."),
    reading: reading.describe("Set where a seal of version 1 holds the wordings of a later reading."),
  }),
  file: z.union([sealedFile, firstSealedFile]),
  source: z.looseObject({ source: z.string(), print: hash }),
  governs: z.looseObject({ governs: z.array(z.string()) }),
  slot: z.looseObject({ slot: z.string().describe("Keeps the lines of two promises apart, so that they merge.") }),
  bind: z.looseObject({
    bind: z.string().describe("The promise's id at the time."),
    ...promiseRef,
    tests: z.array(path),
  }),
  archived: z.looseObject({
    archived: z.string().describe("An archived OpenSpec change whose lock this one has taken in."),
    of: hash.describe("Of that lock's lines."),
  }),
  accept: z.looseObject({ accept: z.string(), ...promiseRef, note: z.string() }),
  fault: z.looseObject({ fault: z.string(), ...promiseRef, in: path, find: z.string().min(1), replace: z.string() }),
};

export type LockLines = { [Kind in keyof typeof lockLines]: z.infer<(typeof lockLines)[Kind]> };

export const lockLine = z.union(Object.values(lockLines)).meta({ title: "One line of an intentree lock" });
