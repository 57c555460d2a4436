import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { tally } from "../../../src/anchor/proof/assess.js";
import { saveCaches } from "../../../src/disk/cache/derived.js";
import { realLocation } from "../../../src/disk/links.js";
import { Project } from "../../../src/disk/project.js";
import { ensureLocalFolder } from "../../../src/project/local.js";
import { Failure } from "../../../src/text/failure.js";
import { childOf, toProjectPath } from "../../../src/text/paths.js";
import { count } from "../../../src/text/phrases.js";
import { succeeded } from "../../../tools/envelope.js";
import { collectReport } from "../../report/collect.js";
import { everyPromise, everySubject } from "../../report/model.js";
import { renderPage } from "../../report/page.js";
import { EXIT, type Invocation } from "../invocation.js";
import { paint, print, printable } from "../terminal.js";

export async function run(invocation: Invocation): Promise<number> {
  const project = invocation.project();
  const out = invocation.flags.out as string | undefined;
  const chosen = out === undefined ? undefined : chosenFile(project, out);
  const report = await collectReport(project, invocation.flags.base as string | undefined);
  saveCaches(project.root);

  const page = renderPage(report);
  // A path that the person typed may lie anywhere. The default one is confined, as every other write is.
  const writer = chosen ? new Project(dirname(chosen)) : project;
  const path = chosen ? basename(chosen) : childOf(await ensureLocalFolder(project), "report.html");
  await writer.write(path, page);
  const file = writer.systemPath(path);

  const promises = everyPromise(report);
  const data = {
    path: toProjectPath(project.root, file) ?? file,
    bytes: Buffer.byteLength(page),
    specs: everySubject(report.tree).length,
    packs: report.packs.length,
    promises: promises.length,
    proven: tally(promises).proven,
    weakening: report.diff?.weakening,
  };
  const summary = `${count(data.specs, "spec")}, ${data.proven} of ${count(data.promises, "promise")} proven`;
  const said = `${paint.green("wrote")} ${printable(data.path)}: ${summary}.\nOpen ${pathToFileURL(file).href}`;
  print(invocation.json ? JSON.stringify(succeeded(data)) : said);
  return EXIT.success;
}

/** The page replaces its file in one step, which must not happen to a folder or a device. */
function chosenFile(project: Project, out: string): string {
  // Whoever wrote the project chose where its links lead, and the person did not.
  if (toProjectPath(project.root, resolve(out)) !== undefined) project.path(resolve(out));
  const file = realLocation(resolve(out));
  let replaceable = !/[\\/]$/.test(out);
  try {
    replaceable &&= statSync(resolve(out)).isFile();
  } catch {
    // Nothing is there yet. Whatever else is wrong with the path, the write reports.
  }
  if (replaceable) return file;
  throw new Failure("validation_error", `--out "${out}" is not a file.`, "Give a file's path, such as report.html.");
}
