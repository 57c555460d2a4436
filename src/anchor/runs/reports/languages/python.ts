import type { ReportCase } from "../../../../runners/report.js";
import { joinPath } from "../../../../text/paths.js";
import type { Location, Locator } from "../locator.js";
import { type Naming, namesNoClass } from "./naming.js";

export const python: Naming = {
  files: /\.py$/,
  classIs: "path",
  inherits: true,
  locate: (each, locator) => (each.isDoctest ? doctestModule(each, locator) : unloadedModule(each, locator)),
  fits: namesNoClass,
};

/** pytest reports a module that it could not import as a failed case with no class. */
async function unloadedModule(each: ReportCase, locator: Locator): Promise<Location | undefined> {
  if (each.classname !== "" || each.status !== "failed") return undefined;
  const path = locator.pathIn(each);
  if (path) return python.files.test(path) ? { ...(await locator.inFile(path, each)), whole: true } : undefined;
  const files = locator.filesOfClass(each.name);
  return files.length > 0 ? { files, whole: true } : undefined;
}

/** The module that holds a doctest, where that is no test file. */
function doctestModule({ classname, name }: ReportCase, locator: Locator): Location | undefined {
  if (locator.filesOfClass(classname).length > 0) return undefined;
  const parts = `${classname}.${name}`.split(".").filter(Boolean).slice(0, 40);
  const module = parts
    .map((_, dropped) => parts.slice(0, parts.length - dropped).join("/"))
    .flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`])
    .flatMap((file) => locator.bases.flatMap((base) => [joinPath(base, file), joinPath(base, "src", file)]))
    .find((file) => locator.project.isFile(file));
  return module ? { files: [module] } : undefined;
}
