import type { TestCommand } from "../../schemas/config.js";
import type { Project } from "../disk/project.js";
import { count } from "../text/phrases.js";
import { Folder } from "./folder.js";
import { RUNNERS } from "./runners.js";

const MAX_NAMED = 8;

export interface Proposal {
  runner: string;
  test: TestCommand;
}

/** The test runners that a project uses, each with the command that makes it write a report. */
export function detectRunners(project: Project): Proposal[] {
  const root = new Folder(project);
  return RUNNERS.flatMap((each) => each.propose(root)).map(({ runner, folder, command, report, addReporter }) => ({
    runner,
    test: {
      command,
      report,
      ...(folder.path !== "." && { cwd: folder.path }),
      ...(addReporter && { add_reporter: true }),
    },
  }));
}

/** "Vitest; go test in api". */
export function describeProposals(proposals: readonly Proposal[]): string {
  const named = proposals.slice(0, MAX_NAMED).map(({ runner, test }) => runner + (test.cwd ? ` in ${test.cwd}` : ""));
  const rest = proposals.length - named.length;
  return [...named, ...(rest > 0 ? [count(rest, "more command")] : [])].join("; ");
}

/** For a config with no `tests`: what was found, and how to adopt it. */
export function noTestsHint(project: Project): string {
  const proposals = detectRunners(project);
  if (proposals.length === 0)
    return "No test runner was recognised. Add `tests: [{command, report}]`, where the command writes JUnit XML to the report.";
  const adopt = "`intentree init -y --category methodology` adds that to the config, if it has no `tests` line.";
  return `Found ${describeProposals(proposals)}. ${adopt}`;
}
