import { parentOf } from "../../../text/paths.js";
import { languageOf } from "../../languages.js";
import type { ModuleSystem } from "../../module-system.js";
import { resolveSpecifier } from "../../resolvers/script.js";

export const scriptModules: ModuleSystem = {
  async moduleFile(project, importer, specifier, anyKind) {
    const target = await resolveSpecifier(project, parentOf(importer), specifier);
    if (target === "external") return undefined;
    return target?.find(languageOf) ?? (anyKind ? target?.[0] : undefined);
  },

  async filesTaken({ specifier }, loaded, usage, tracer) {
    const taken = usage.taken.filter((each) => each.specifier === specifier && usage.reaches(each.line));
    const wanted = taken.filter(({ local }) => !usage.isOthers(local ?? "")).map(({ name }) => name);
    const files: string[][] = [];
    for (const file of loaded) files.push(await tracer.through(file, wanted));
    return files.flat();
  },
};
