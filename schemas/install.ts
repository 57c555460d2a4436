import * as z from "zod";

export const initCategory = z.enum([
  "methodology",
  "commands",
  "agents",
  "skills",
  "mcp",
  "brain",
  "ide",
  "readme",
  "hooks",
]);
export type InitCategory = z.infer<typeof initCategory>;

export const upgradeCategory = z.enum([
  "pointer-stub",
  "methodology-docs",
  "version-metadata",
  "commands",
  "agents",
  "skills",
  "mcp",
  "ide",
  "readme",
  "hooks",
]);
export type UpgradeCategory = z.infer<typeof upgradeCategory>;

export const resolution = z.enum(["keep", "replace"]);
export type Resolution = z.infer<typeof resolution>;

/** Committed, so that a fresh clone can merge. JSON strings are safe from formatters and line-end conversion. */
export const RECORD_PATH = ".aide/installed.json";

export const installRecord = z
  .looseObject({
    version: z.literal(1),
    bundle: z.string().describe("The content hash of the bundle at the first init or the last upgrade."),
    hosts: z.array(z.string()).describe("The hosts that were set up."),
    bases: z
      .record(z.string(), z.string())
      .describe("By path, or path#part: the bundle's text as last installed, which an upgrade merges from."),
    kept: z.array(z.string()).default([]).describe("Obsolete files that the user chose to keep."),
  })
  .meta({ title: "intentree install record (.aide/installed.json)" });
export type InstallRecord = z.infer<typeof installRecord>;

/** The frontmatter of a command, agent or skill in the bundle. It is written in Claude Code's dialect. */
export const bundleHeader = z.looseObject({
  description: z.string().min(1),
  "argument-hint": z.string().optional(),
  tools: z.string().optional(),
});
export type BundleHeader = z.infer<typeof bundleHeader>;
