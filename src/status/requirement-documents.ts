// In a project with no spec that we know: the documents that someone could name under `specs`.

import type { Project } from "../disk/project.js";
import { specPlaces } from "../project/spec-places.js";
import { decodeText } from "../text/encoding.js";
import { attempt } from "../text/failure.js";
import { compareText } from "../text/paths.js";
import { count, excerpt } from "../text/phrases.js";
import { loadTreeFile } from "../tree/files.js";
import { classify, formatOfText, SPEC_LIMIT } from "../tree/formats/index.js";
import { parseTreeFile } from "../tree/parse.js";

const MAX_SHOWN = 5;
const PATH_LENGTH = 100;
const MAX_READ = 200;
/** Any other document needs this many requirements with ids. */
const ENOUGH_IDS = 3;
const LIKELY = /(?<![a-z])(?:prds?|specs?|specifications?|requirements?|srs|acceptance|requisitos)(?![a-z])|需求|要件/i;
const IN_TESTS = /(?:^|\/)(?:tests?|fixtures?|testdata)\//;
const NOT_THE_PRODUCT = /(?:^|\/)(?:\.|(?:vendor|third_party|templates?)\/)|(?:^|\/)change(?:log|s)\.md$/i;

export interface RequirementDocument {
  path: string;
  promises: number;
}

/** Those with the most requirements first. */
export async function requirementDocuments(project: Project): Promise<RequirementDocument[]> {
  const paths = await project.walk();
  if (paths.some((path) => !IN_TESTS.test(path) && hasPromises(project, path))) return [];
  const { isExcluded } = specPlaces(project);
  const documents = paths
    .filter((path) => /\.(md|markdown)$/i.test(path) && !NOT_THE_PRODUCT.test(path))
    .filter((path) => !isExcluded(path) && !classify(project, path) && !IN_TESTS.test(path))
    .sort((a, b) => Number(LIKELY.test(b)) - Number(LIKELY.test(a)))
    .slice(0, MAX_READ);

  const found: RequirementDocument[] = [];
  for (const [at, path] of documents.entries()) {
    const tally = (bytes: Buffer): number => {
      const { outcomes } = parseTreeFile(path, decodeText(bytes, path), "intent", formatOfText(project, path));
      const named = outcomes.filter(({ unnamed }) => !unnamed).length;
      // The "Requirements" of a README are what must be installed.
      return LIKELY.test(path) || named >= ENOUGH_IDS ? outcomes.length : 0;
    };
    const promises = attempt(() => project.derive("requirements", path, tally, SPEC_LIMIT));
    if (typeof promises === "number" && promises > 0) found.push({ path, promises });
    await project.tick("Looking for requirements", at, documents.length);
  }
  return found.sort((a, b) => b.promises - a.promises || compareText(a.path, b.path)).slice(0, MAX_SHOWN);
}

/** A spec that is still a template has none. */
function hasPromises(project: Project, path: string): boolean {
  if (classify(project, path)?.type !== "intent") return false;
  const { outcomes, placeholders } = loadTreeFile(project, path);
  return outcomes.some(({ line }) => !placeholders.includes(line));
}

/** One sentence for whoever sets the project up, if there is something to say. */
export function pointAt(documents: RequirementDocument[]): string[] {
  if (documents.length === 0) return [];
  const listed = documents.map(
    ({ path, promises }) => `${excerpt(path, PATH_LENGTH)} (${count(promises, "requirement")})`,
  );
  return [
    `These look like requirements: ${listed.join(", ")}. To make them promises, list them under specs in .aide/config.yaml.`,
  ];
}
