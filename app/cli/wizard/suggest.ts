// Goes through the whole project's suggestions with a person. Each one taken is written at once.
import * as prompts from "@clack/prompts";
import {
  likelyTest,
  type ProjectSuggestions,
  type Suggestion,
} from "../../../src/anchor/promises/suggest/whole-project.js";
import { loadConfig } from "../../../src/project/config.js";
import { count } from "../../../src/text/phrases.js";
import type { Invocation } from "../invocation.js";
import { clearProgress, paint, printable } from "../terminal.js";
import { nothingToSuggest } from "../views/suggestions.js";
import { answer, runWizard, showWarnings } from "./asking.js";

const REFUSE = "none";
const FINISH = "finish";

export async function suggestWizard(invocation: Invocation, tool: string): Promise<number> {
  const found = await invocation.call<ProjectSuggestions>(tool, { operation: "suggest" });
  clearProgress();
  if (!found.success) return invocation.reject(found);
  const { suggestions, unbound } = found.data;

  return runWizard("intentree anchor suggest", async () => {
    if (suggestions.length === 0) return nothingToSuggest(unbound);
    prompts.log.info("Take a test only if it would fail were the promise broken. These are matched by name.");
    let taken = 0;
    for (const [at, suggestion] of suggestions.entries()) {
      const choice = await ask(suggestion, `${at + 1} of ${suggestions.length}`);
      if (choice === FINISH) break;
      if (choice === REFUSE) continue;
      const { spec, pack, promise } = suggestion;
      const bindings = [{ spec, pack, promise, tests: [choice] }];
      const bound = await invocation.call<{ warnings: string[] }>(tool, { operation: "bind", bindings });
      clearProgress();
      showWarnings(bound.success ? bound.data.warnings : [`Not bound: ${bound.error.message}`]);
      if (bound.success) taken++;
    }
    const first = loadConfig(invocation.project()).config.tests.length > 0 ? "" : "`intentree init`, then ";
    const next = taken > 0 ? ` Next, run ${first}\`intentree verify\`.` : "";
    return `Bound ${taken} of ${count(unbound, "promise")} that had no test.${next}`;
  });
}

/** Returns a test, or one of the two other choices. */
function ask(suggestion: Suggestion, place: string): Promise<string> {
  const { spec, pack, promise, text } = printable(suggestion);
  const options = [
    ...suggestion.tests.map(({ test, score }) => ({ value: test, label: `${score.toFixed(2)} ${printable(test)}` })),
    { value: REFUSE, label: "None of these" },
    { value: FINISH, label: "Finish here" },
  ];
  const message = `${paint.dim(`${place}  ${spec ?? pack}`)}\n${paint.bold(promise)}  ${text}`;
  return answer(prompts.select({ message, options, initialValue: likelyTest(suggestion) ?? REFUSE }));
}
