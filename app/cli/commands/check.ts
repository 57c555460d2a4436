import { saveCaches } from "../../../src/disk/cache/derived.js";
import { findRepository } from "../../../src/disk/checkout/repository.js";
import { type GateOptions, runGate } from "../../../src/status/gate.js";
import { Failure } from "../../../src/text/failure.js";
import { toProjectPath } from "../../../src/text/paths.js";
import { gateFormats } from "../gate-formats.js";
import { EXIT, type Invocation } from "../invocation.js";
import { print, printableInLine } from "../terminal.js";

export async function run(invocation: Invocation): Promise<number> {
  const {
    strict,
    base,
    keepPromises,
    format = invocation.json ? "json" : "text",
  } = invocation.flags as GateOptions & { format?: string };
  const render = Object.hasOwn(gateFormats, format) && gateFormats[format];
  if (!render)
    throw new Failure(
      "validation_error",
      `There is no format named ${format}.`,
      `Choose from ${Object.keys(gateFormats).join(", ")}.`,
    );
  if (keepPromises && base === undefined)
    throw new Failure(
      "validation_error",
      "--keep-promises needs --base.",
      "Name the branch that the change is for, as in --base main.",
    );
  const project = invocation.project();
  const gate = await runGate(project, { strict, base, keepPromises });
  saveCaches(project.root);
  const top = toProjectPath(findRepository(project.root)?.workTree ?? project.root, project.root) ?? ".";
  print(render(format === "json" ? gate : printableInLine(gate), top));
  return gate.ok ? EXIT.success : EXIT.failure;
}
