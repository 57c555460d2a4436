import * as z from "zod";

export const severity = z.enum(["error", "warning", "info"]);
export type Severity = z.infer<typeof severity>;

const testCommand = z.looseObject({
  command: z.string().min(1).describe("Run in the system's shell by `intentree verify`, never by the server."),
  report: z.string().min(1).describe("The report that the command writes: a path or glob, from `cwd`."),
  add_reporter: z
    .boolean()
    .optional()
    .describe("`verify` has each Vitest, Jest, Mocha or `node --test` that the command starts write to `report`."),
  cwd: z.string().optional().describe("Folder to run in, from the root."),
  timeout_seconds: z.number().positive().optional().describe("600 unless given."),
});
export type TestCommand = z.infer<typeof testCommand>;

export const config = z
  .looseObject({
    version: z
      .literal(1, {
        error: ({ input }) =>
          typeof input === "number" && input > 1
            ? "This intentree reads version 1; upgrade it to read a later one"
            : "Write the number 1, with no quotes",
      })
      .default(1),
    rules: z
      .record(
        z.string(),
        z.union([z.enum([...severity.options, "warn", "off"]), z.literal(false)], "Use error, warning, info or off"),
      )
      .default({})
      .describe("A rule's id, with its severity or `off`."),
    specs: z
      .array(z.string().min(1))
      .default([])
      .describe("Globs of more Markdown files that hold requirements, such as a PRD. `!glob` takes files out."),
    exclude: z
      .array(z.string().min(1))
      .default([])
      .describe("Globs of paths that hold no spec, need none, and are not scanned for transclusions."),
    tests: z.array(testCommand).default([]),
    depends_on: z
      .array(z.string().min(1))
      .default([])
      .describe("Globs of files that every proof depends on, though no test imports them. `!glob` takes files out."),
    watch: z
      .boolean()
      .default(true)
      .describe("If false, `verify` does not watch which files the tests use, and every proof is `assumed`."),
    auto_update_spec: z
      .enum(["none", "minor", "moderate"])
      .default("none")
      .describe("The largest spec edit that `reconcile` may make without asking."),
    require_approval: z.boolean().default(false).describe("Refuse `next` and `tick` on a plan that is not approved."),
    brain: z
      .looseObject({ path: z.string().min(1).optional() })
      .default({})
      .describe("Where the brain's notes are. Only the local config may name a folder outside the root."),
  })
  .meta({ title: "intentree config (.aide/config.yaml)" });
export type Config = z.infer<typeof config>;
