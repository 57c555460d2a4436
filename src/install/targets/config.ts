import { isMap, stringify } from "yaml";
import { CONFIG_PATH } from "../../project/config.js";
import { describeProposals, detectRunners, type Proposal } from "../../runners/index.js";
import { editYaml, parseYaml } from "../../text/yaml.js";
import { append, Malformed } from "../regions/region.js";
import type { Setup } from "../setup.js";
import type { Addition, Target } from "./target.js";

const NO_RUNNER = `# For \`intentree verify\`: each command, and the JUnit XML that it writes.
# tests:
#   - command: your-runner --junit .aide/local/reports/tests.xml
#     report: .aide/local/reports/tests.xml
`;

export const ignoreLocalConfig: Addition = {
  kind: "addition",
  name: "gitignore",
  path: ".aide/.gitignore",
  add: (file = "") => (/^\/?config\.local\.yaml *$/m.test(file) ? undefined : append(file, "/config.local.yaml\n")),
};

export function configTargets({ project }: Setup): Target[] {
  const proposals = detectRunners(project);
  const note =
    proposals.length > 0
      ? `intentree verify will run ${describeProposals(proposals)}.`
      : "No test runner was recognised; add yours under tests.";
  const add = (file?: string): string | undefined => withTests(file, proposals);
  return [{ kind: "addition", name: "config", path: CONFIG_PATH, note, add }, ignoreLocalConfig];
}

/** A `tests` that is there, even an empty one, is the user's word. */
function withTests(file: string | undefined, proposals: Proposal[]): string | undefined {
  const tests = proposals.map((proposal) => proposal.test);
  if (file === undefined) {
    return `version: 1\n${tests.length > 0 ? stringify({ tests }, { lineWidth: 0 }) : NO_RUNNER}`;
  }
  const { document, value } = parseYaml(file, CONFIG_PATH);
  if (value !== null && !isMap(document.contents)) throw new Malformed("It is not a map of settings. Correct it.");
  if (tests.length === 0 || document.has("tests")) return undefined;
  if (value === null) return append(file, stringify({ tests }, { lineWidth: 0 }));
  return editYaml(file.replace(NO_RUNNER, ""), CONFIG_PATH, (config) => config.set("tests", tests));
}
