import type { TestFact } from "../../../../code/facts.js";
import { functionName } from "../case-names.js";
import type { Declarations } from "../declarations.js";
import { fitsPattern, plainName } from "../names.js";
import type { Naming } from "./naming.js";

export const ruby: Naming = {
  files: /\.rb$/,
  classIs: "path",
  hasTitles: true,
  nameOf(each, declared) {
    const example = exampleDescribed(each.titled ? [...each.suites, each.name].join(" ") : each.name, declared);
    if (example && !example.dynamic) return { parts: [...example.suites, example.name] };
    if (example && !each.titled) return { parts: [each.name.slice(0, -example.name.length).trim(), example.name] };
    return functionName(each, declared);
  },
};

/** The example that RSpec gives this full description. It joins some titles with a space, and others with none. */
function exampleDescribed(description: string, declared: Declarations): TestFact | undefined {
  const squeeze = (text: string): string => plainName(text).replaceAll(" ", "");
  const words = plainName(description).split(" ").slice(-100);
  return words
    .flatMap((_, at) => declared.named(words.slice(at).join(" ")))
    .find(({ suites, name }) => fitsPattern(squeeze(description), squeeze([...suites, name].join(""))));
}
