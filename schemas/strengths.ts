import * as z from "zod";
import { inputKey } from "./results.js";

export const STRENGTHS_VERSION = 1;

export const strength = z.enum(["untried", "weak", "sensitive", "guarded"]);
export type Strength = z.infer<typeof strength>;

export const survivor = z.object({ file: z.string(), line: z.number(), edit: z.string() });
export type Survivor = z.infer<typeof survivor>;

export const finding = z.object({
  strength,
  survived: z.array(survivor).optional().describe("The faults with which its tests passed, if it is weak."),
  reason: z.string().optional().describe("Why it is untried, or why its tests missed a fault."),
});
export type Finding = z.infer<typeof finding>;

const storedFinding = finding.extend({
  use: z.string().describe("Its entry in `uses`."),
  assumed: z.boolean().describe("It depends on the governed code too."),
  digest: z.string().describe("Of its tests, its written faults, the test commands and all that it depends on."),
});
export type StoredFinding = z.infer<typeof storedFinding>;

export const strengths = z
  .object({
    version: z.literal(STRENGTHS_VERSION),
    findings: z.record(z.string(), storedFinding).describe("By spec and wording."),
    uses: z.record(z.string(), z.array(inputKey)).describe("Lists of what a finding depends on."),
  })
  .meta({ title: "What `challenge` found (.aide/local/strengths.json)" });
export type Strengths = z.infer<typeof strengths>;
