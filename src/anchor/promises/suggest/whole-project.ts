// Suggestions for every spec and artifact at once, for adopting a project in one sitting.
import type { Project } from "../../../disk/project.js";
import { excerpt } from "../../../text/phrases.js";
import { allSubjects } from "../subject.js";
import { type Suggestions, suggest } from "./suggest.js";

const TEXT_LENGTH = 300;
/** Below this, most first suggestions lie in the wrong file. */
const LIKELY = 0.2;

export type Suggestion = Suggestions["suggestions"][number] & { spec?: string; pack?: string };

export interface ProjectSuggestions {
  /** The surest first, so that whoever stops half way has seen the best. */
  suggestions: Suggestion[];
  /** How many promises have no test, those with no suggestion included. */
  unbound: number;
}

export async function suggestForProject(project: Project): Promise<ProjectSuggestions> {
  const all: Suggestion[] = [];
  for (const subject of await allSubjects(project)) {
    const owner = subject.spec ? { spec: subject.name } : { pack: subject.name };
    for (const { promise, text, tests } of (await suggest(project, subject)).suggestions)
      all.push({ ...owner, promise, text: excerpt(text, TEXT_LENGTH), tests });
  }
  const scoreOf = ({ tests }: Suggestion): number => tests[0]?.score ?? 0;
  const suggestions = all.filter(({ tests }) => tests.length > 0).sort((a, b) => scoreOf(b) - scoreOf(a));
  return { suggestions, unbound: all.length };
}

/** The first test of a suggestion, if it is more likely right than wrong. */
export function likelyTest({ tests: [first] }: Suggestion): string | undefined {
  return first && first.score >= LIKELY ? first.test : undefined;
}
