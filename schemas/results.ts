import * as z from "zod";

export const RESULTS_VERSION = 2;

export const basis = z.enum(["assumed", "observed"]);
export type Basis = z.infer<typeof basis>;

/** Names something that a result can depend on. Only `keyOf` makes one, and only `parseKey` takes one apart. */
export const inputKey = z.string().brand<"InputKey">();
export type InputKey = z.infer<typeof inputKey>;

const testResult = z.object({
  parts: z.array(z.string()).describe("Its suites, then its name. Empty for a result of the file as a whole."),
  variant: z.string().optional().describe("What a parametrised case adds to the name."),
  status: z.enum(["passed", "skipped", "ambiguous", "failed"]),
  message: z.string().optional(),
  run: z.string(),
  at: z.number().describe("When its run started, as near as is known."),
  print: z.string().describe("Of the test file."),
  digest: z.string().describe("Of all that it depends on."),
  ownDigest: z.string().optional().describe("The same, less what the built files that it used were made from."),
  use: z.string().describe("Its entry in `uses`."),
  doubt: z.string().optional().describe("Why it proves nothing, though what it depends on may be unchanged."),
});
export type TestResult = z.infer<typeof testResult>;

const storedUse = z.object({
  basis,
  keys: z.array(z.number()).describe("What the test file depends on, as places in `keys`."),
  by: z.array(z.string()).describe("Hashes of the configured commands that ran it. Empty for a recorded report."),
  ranAs: z.string().optional().describe("The built file that the runner was given in its place."),
  built: z
    .object({
      files: z.array(z.string()),
      ownKeys: z.number().describe("How many of `keys` come before those that these files were made from."),
    })
    .optional()
    .describe("The built files that it used and that no source map explains, if all that it used was seen."),
});

export const results = z
  .object({
    version: z.literal(RESULTS_VERSION),
    runs: z
      .record(z.string(), z.array(z.string()))
      .describe("For each run, the digests of the governed code that it ran on."),
    files: z.record(z.string(), z.array(testResult)),
    uses: z.record(z.string(), storedUse),
    keys: z.array(inputKey),
    outputs: z.array(z.string()).describe("Reports and logs that runs wrote into the project. They are no inputs."),
    builds: z
      .record(z.string(), z.string())
      .describe("For each built file, its stamp and a hash of its sources when it was last known to match them."),
    reports: z.record(z.string(), z.number()).describe("When the run of each recorded report started, by its hash."),
  })
  .meta({ title: "Test results (.aide/local/results.json)" });
export type Results = z.infer<typeof results>;

/** Version 1 knew less of what a result depends on. */
export const firstResults = z.object({
  version: z.literal(1),
  files: z.record(z.string(), z.array(testResult.omit({ use: true, doubt: true }))),
});

export const runInputs = z
  .object({ version: z.literal(RESULTS_VERSION), prints: z.record(z.string(), z.string()) })
  .meta({ title: "The files of one run (.aide/local/runs/), kept to say what made a proof stale" });

export const REWORDINGS_VERSION = 1;

export const rewordings = z
  .object({
    version: z.literal(REWORDINGS_VERSION),
    after: z.record(z.string(), z.number()).describe("By spec and wording, the start of the last run that is too old."),
  })
  .meta({ title: "Promises that were reworded and bound again (.aide/local/rewordings.json)" });
