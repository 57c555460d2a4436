import { joinPath, parentOf } from "../../text/paths.js";
import { exists, found, packagesByName, type Resolver, type Target } from "./resolver.js";

/** `part` and `part of` are among a file's imports, so a library and its parts reach one another. */
export const resolveDart: Resolver = async (project, path, imports) => {
  const targets: Target[] = [];
  for (const { specifier } of imports) {
    const [, name, rest = ""] = /^package:([^/]+)\/(.*)$/.exec(specifier) ?? [];
    const folders = name
      ? (await packagesByName(project, "pubspec.yaml", /^name:\s*["']?(\w+)/m)).get(name)
      : undefined;
    const paths = folders?.map((folder) => joinPath(folder, "lib", rest)) ?? [joinPath(parentOf(path), specifier)];
    const isExternal = specifier.startsWith("dart:") || (name !== undefined && !folders);
    targets.push(isExternal ? "external" : found(paths.filter((file) => exists(project, file))));
  }
  return { targets, implicit: [] };
};
