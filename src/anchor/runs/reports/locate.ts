// Finds the file that a case came from: by its path, else by its class, else by its name.
import type { Report, ReportCase } from "../../../runners/report.js";
import { nameOf } from "../../../text/paths.js";
import { locateByName } from "./by-name.js";
import { NAMINGS, namingOf } from "./languages/index.js";
import type { Location, Locator } from "./locator.js";
import { locateFromNode } from "./node-reporter.js";

export async function locate(each: ReportCase, { fromNode }: Report, locator: Locator): Promise<Location> {
  for (const naming of NAMINGS) {
    const location = naming.locate && (await naming.locate(each, locator));
    if (location) return location;
  }
  if (fromNode) return locateFromNode(each, locator);
  if (each.whole && !each.file) return { files: locator.filesOfClass(each.classname), whole: true };

  const [heir, ...others] = each.file && namingOf(each.file).inherits ? locator.filesOfClass(each.classname) : [];
  if (heir && others.length === 0 && !each.file?.endsWith(nameOf(heir))) return { files: [heir] };
  const path = locator.pathIn(each);
  if (path) return locator.inFile(path, each);

  for (const label of [each.classname, ...each.suites.toReversed()]) {
    const files = locator.filesOfClass(label);
    if (files.length > 0) return { files: await locator.narrow(files, each) };
  }
  return locateByName(each, locator, { fits: (file) => namingOf(file).fits?.(each, file, locator.project) ?? true });
}
