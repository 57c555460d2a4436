// The settings `specs` and `exclude`. They are read apart from the rest of the config, since every look at the tree asks
// for them, and the file-read hook has no time to load a schema.

import type { Project } from "../disk/project.js";
import { pathMatcher } from "../disk/walk/globs.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { parseYaml } from "../text/yaml.js";
import { CONFIG_LIMIT, CONFIG_PATH, LOCAL_CONFIG_PATH } from "./config-files.js";

type Lists = { specs?: string[]; exclude?: string[] };

interface SpecPlaces {
  /** The globs of `specs`, less those that take files out. */
  globs: string[];
  isListed(path: string): boolean;
  isExcluded(path: string): boolean;
}

export function specPlaces(project: Project): SpecPlaces {
  return project.once("spec places", () => {
    const { specs = [], exclude = [] } = { ...listsIn(project, CONFIG_PATH), ...listsIn(project, LOCAL_CONFIG_PATH) };
    return { globs: specs.filter((glob) => !isNegated(glob)), isListed: matcher(specs), isExcluded: matcher(exclude) };
  });
}

const isNegated = (glob: string): boolean => glob.startsWith("!");

function matcher(globs: string[]): (path: string) => boolean {
  if (globs.length === 0) return () => false;
  const takes = pathMatcher(globs.filter((glob) => !isNegated(glob)));
  const leaves = pathMatcher(globs.filter(isNegated).map((glob) => glob.slice(1)));
  return (path) => takes(path) && !leaves(path);
}

/** A setting that is malformed counts as absent, as it does in `loadConfig`, which reports it. */
function listsIn(project: Project, path: string): Lists {
  if (!project.isFile(path)) return {};
  const parse = (bytes: Buffer): Lists => {
    const text = decodeText(bytes, path);
    const settings = /specs|exclude/.test(text) ? Object.entries(parseYaml(text, path).value ?? {}) : [];
    const isList = (value: unknown): boolean =>
      Array.isArray(value) && value.every((glob) => typeof glob === "string" && glob !== "");
    return Object.fromEntries(settings.filter(([key, value]) => /^(specs|exclude)$/.test(key) && isList(value)));
  };
  const lists = attempt(() => project.derive("places", path, parse, CONFIG_LIMIT));
  return lists instanceof Failure ? {} : lists;
}
