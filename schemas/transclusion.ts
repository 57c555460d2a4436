import * as z from "zod";

export const exportRecord = z
  .looseObject({
    version: z.literal(1),
    exports: z
      .record(z.string(), z.string())
      .describe("Each exported file's path from the root, with a hash of the text that was last written to it."),
  })
  .meta({ title: "What intentree transclude has exported (.aide/exports.json)" });
