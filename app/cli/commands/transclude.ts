import { saveCaches } from "../../../src/disk/cache/derived.js";
import { Failure } from "../../../src/text/failure.js";
import { count } from "../../../src/text/phrases.js";
import { describeStale } from "../../../src/tree/transclusion/survey.js";
import { type FaultDetail, type Transcluded, transclude } from "../../../src/tree/transclusion/transclude.js";
import { succeeded } from "../../../tools/envelope.js";
import { EXIT, type Invocation } from "../invocation.js";
import { paint, print, printableInLine, printError } from "../terminal.js";

export async function run(invocation: Invocation): Promise<number> {
  const project = invocation.project();
  const under = project.existingPath((invocation.input.path as string | undefined) ?? ".");
  const options = { check: invocation.flags.check === true, force: invocation.flags.force === true };
  try {
    const result = await transclude(project, under, options);
    print(invocation.json ? JSON.stringify(succeeded(result)) : view(printableInLine(result)));
    return result.ok ? EXIT.success : EXIT.failure;
  } catch (error) {
    if (invocation.json || !(error instanceof Failure) || !error.details?.faults) throw error;
    for (const { code, path, line, message, fix } of error.details.faults as FaultDetail[]) {
      printError({ code, message: `${path}:${line}: ${message}`, hint: fix });
    }
    process.stderr.write("Nothing was written.\n");
    return EXIT.failure;
  } finally {
    saveCaches(project.root);
  }
}

function view({ ok, blocks, stale, written, skipped }: Transcluded): string {
  const notes = skipped.map((path) => `${paint.yellow("skipped")} ${path}: another tool's spec is never rewritten.`);
  if (!ok) {
    const lines = stale.map((block) => `${paint.red("stale")} ${block.path}:${block.line}: ${describeStale(block)}`);
    const summary = `${stale.length} of ${count(blocks, "block")} out of date. Run \`intentree transclude\`.`;
    return [...notes, ...lines, summary].join("\n");
  }
  const summary = blocks === 0 ? "No transcluded blocks." : `${count(blocks, "block")} up to date.`;
  return [...notes, ...written.map((path) => `${paint.green("wrote")} ${path}`), summary].join("\n");
}
