import * as z from "zod";

export const RESULTS_VERSION = 1;

export const testResult = z.object({
  parts: z.array(z.string()).describe("Its suites, then its name. Empty for a result of the file as a whole."),
  variant: z.string().optional().describe("What a parametrised case adds to the name."),
  status: z.enum(["passed", "skipped", "ambiguous", "failed"]),
  message: z.string().optional(),
  run: z.string(),
  at: z.number().describe("When its report was written."),
  print: z.string().describe("Of the test file."),
  digest: z.string().describe("Of the test file and all that it depends on."),
});
export type TestResult = z.infer<typeof testResult>;

export const results = z
  .object({
    version: z.literal(RESULTS_VERSION),
    runs: z
      .record(z.string(), z.array(z.string()))
      .describe("For each run, the digests of the governed code that it ran on."),
    files: z.record(z.string(), z.array(testResult)),
  })
  .meta({ title: "Test results (.aide/local/results.json)" });
export type Results = z.infer<typeof results>;

export const runInputs = z
  .object({ version: z.literal(RESULTS_VERSION), prints: z.record(z.string(), z.string()) })
  .meta({ title: "The files of one run (.aide/local/runs/), kept to say what made a proof stale" });
