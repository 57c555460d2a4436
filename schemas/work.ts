import * as z from "zod";

export const WORK_VERSION = 1;

export const approvalStamp = z
  .string()
  .regex(/^v1-[0-9a-f]{16}-[0-9a-f]{16}$/)
  .meta({ title: "`approval` in a plan's frontmatter: the version, a hash of the plan, a hash of the outcomes" });

export const requestKind = z.enum(["directive", "observe", "idea"]);

export const handover = z.looseObject({
  module: z.string(),
  date: z.string().optional(),
  text: z.string().optional(),
  state: z.string().optional(),
  decisions: z.string().optional(),
  next: z.string().optional(),
});
export type Handover = z.infer<typeof handover>;

export const request = z.looseObject({ module: z.string(), kind: requestKind, text: z.string() });
export type Request = z.infer<typeof request>;

export const sessionEntry = z
  .looseObject({ version: z.literal(WORK_VERSION), handover: handover.optional(), request: request.optional() })
  .refine((entry) => !entry.handover !== !entry.request, "An entry is one `handover` or one `request`")
  .meta({ title: "A file in .aide/session/. An empty one is closed." });

export const sessionWork = z
  .looseObject({
    version: z.literal(WORK_VERSION),
    handovers: z.array(handover).nullish().describe("The last one of each module."),
    requests: z.array(request).nullish().describe("Those that are open, oldest first."),
  })
  .meta({ title: "`work` in the frontmatter of .aide/session.aide, which is read and no longer written" });

export const archiveRecord = z
  .looseObject({
    version: z.literal(WORK_VERSION),
    module: z.string(),
    abandoned: z.boolean(),
    files: z.array(z.string()).describe("The names of the work files beside this record."),
    unfinished: z.array(z.string()).describe("What was open or failing when the work was abandoned."),
    retro: z
      .string()
      .regex(/^[^/\\]+\.md$/)
      .optional()
      .describe("The note's name under `process/retro/`."),
    handover: handover.optional(),
    otherHandovers: z.array(handover).optional().describe("Those that other branches left for the module."),
  })
  .meta({ title: "record.json in a folder of .aide/archive/" });
export type ArchiveRecord = z.infer<typeof archiveRecord>;
