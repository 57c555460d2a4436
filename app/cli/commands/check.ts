import { saveCaches } from "../../../src/project/cache.js";
import { Failure } from "../../../src/project/errors.js";
import { runGate } from "../../../src/status/gate.js";
import { gateFormats } from "../gate-formats.js";
import { EXIT, type Invocation } from "../invocation.js";
import { print, printable } from "../terminal.js";

export async function run(invocation: Invocation): Promise<number> {
  const {
    strict,
    base,
    format = invocation.json ? "json" : "text",
  } = invocation.flags as { strict?: boolean; base?: string; format?: string };
  const render = Object.hasOwn(gateFormats, format) && gateFormats[format];
  if (!render)
    throw new Failure(
      "validation_error",
      `There is no format named ${format}.`,
      `Choose from ${Object.keys(gateFormats).join(", ")}.`,
    );
  const project = invocation.project();
  const gate = await runGate(project, { strict, base });
  saveCaches(project.root);
  print(render(format === "json" ? gate : printable(gate)));
  return gate.ok ? EXIT.success : EXIT.failure;
}
