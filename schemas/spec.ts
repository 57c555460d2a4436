import * as z from "zod";
import { ALIGNMENTS } from "./alignment.js";

const fileType = z.enum(["intent", "research", "plan", "todo", "brief", "session", "brain"]);
export type FileType = z.infer<typeof fileType>;

export const alignment = z.enum(ALIGNMENTS);
export type Alignment = z.infer<typeof alignment>;

export const workStatus = z.enum(["proposed", "approved", "completed", "abandoned"]);

const patterns = z.union([z.string().min(1), z.array(z.string().min(1))]);

export const boundary = z
  .looseObject({
    deny: patterns.optional().describe("Paths, globs or package names that the module may not import."),
    allow: patterns.optional().describe("The only project paths, besides its own, that the module may import."),
    reason: z.string().optional(),
    remedy: z.string().optional(),
  })
  .refine((rule) => rule.deny !== undefined || rule.allow !== undefined, "A boundary needs `deny` or `allow`");

export const guardrails = z.object({
  boundaries: z.array(boundary).optional(),
  frozen: z.boolean().optional().describe("Flag any change in or below this folder."),
  sources: patterns.optional().describe("Documents that the spec was drawn from. A change to one calls for review."),
});

export const specFrontmatter = z
  .looseObject({
    scope: z.string().describe("The module's path from the root."),
    description: z.string().optional().describe("One sentence of at most 200 characters."),
    intent: z.string().describe("Who the module serves and why, in at most 100 words."),
    outcomes: z.looseObject({ desired: z.array(z.string()), undesired: z.array(z.string()) }),
    alignment: alignment.optional(),
    status: alignment.optional().describe("The older name of `alignment`."),
    ...guardrails.shape,
  })
  .meta({ title: "Frontmatter of an intent spec" });

export const workFrontmatter = z
  .looseObject({
    intent: z.string().optional(),
    status: workStatus.optional(),
    change: z.string().optional().describe("A name that the plans of one change share."),
    approval_base: z.string().optional().describe("The commit at which the plan was first approved."),
    misalignment: z.array(z.string()).optional(),
  })
  .meta({ title: "Frontmatter of a plan, todo or brief" });
