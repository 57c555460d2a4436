import { childOf, isWithin, joinPath, nameOf, parentOf } from "../../../text/paths.js";
import type { ModuleSystem } from "../../module-system.js";
import { importRoots, pythonModule } from "../../resolvers/python.js";

export const pythonModules: ModuleSystem = {
  async moduleFile(project, importer, specifier) {
    const { roots, steps } = await importRoots(project, importer, specifier);
    const paths = roots.map((root) => (steps.length > 0 ? childOf(root, joinPath(...steps)) : root));
    return paths.flatMap((path) => pythonModule(project, path))[0];
  },
  submodule: (from, name) => `${from}${from.endsWith(".") ? "" : "."}${name}`,
  importsUnlisted: true,

  // Python loads each package on the way to a module, and an imported name may be a submodule.
  async filesTaken({ names, line }, loaded, usage, tracer) {
    if (!usage.reaches(line)) return [];
    const wanted = (names ?? []).filter((name) => !usage.isOthers(name));
    const files: string[][] = [];
    for (const file of loaded) {
      const isPackage = nameOf(file).startsWith("__init__.");
      const module = isPackage ? nameOf(parentOf(file)) : nameOf(file).replace(/\.\w+$/, "");
      const isOnTheWay =
        isPackage && loaded.some((other) => !other.startsWith(file) && isWithin(other, parentOf(file)));
      if (wanted.includes("*")) files.push(await tracer.behind(file));
      else if (isOnTheWay) for (const name of wanted) files.push(await tracer.declaring(file, name));
      else if (names && !names.includes(module)) files.push(await tracer.through(file, wanted));
      else if (!usage.isOthers(module)) files.push(await tracer.through(file, ["*"]));
    }
    return files.flat();
  },
};
