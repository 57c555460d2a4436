import * as z from "zod";
import { listPackageFiles } from "../../src/disk/installation.js";

/** A JSON Schema for each export of schemas/ that has a title, which marks it as a whole stored format. */
export async function jsonSchemas(): Promise<Record<string, string>> {
  const files: Record<string, string> = {};
  for (const source of listPackageFiles("schemas").filter((name) => name.endsWith(".ts"))) {
    for (const [name, schema] of Object.entries(await import(`../../schemas/${source}`))) {
      if (!(schema instanceof z.ZodType) || !schema.meta()?.title) continue;
      const path = `schemas/json/${name.replace(/(?=[A-Z])/g, "-").toLowerCase()}.json`;
      if (path in files) throw new Error(`Two titled exports of schemas/ are named ${name}. Rename one.`);
      // An editor checks what people write, before defaults are filled in. Draft 7 is the one that all editors know.
      files[path] = `${JSON.stringify(z.toJSONSchema(schema, { io: "input", target: "draft-7" }), null, 2)}\n`;
    }
  }
  return files;
}
