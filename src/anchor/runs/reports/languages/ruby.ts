import type { TestFact } from "../../../../code/facts.js";
import { functionName } from "../case-names.js";
import type { Declarations } from "../declarations.js";
import { fitsPattern, partsOf, plainName } from "../names.js";
import type { Naming } from "./naming.js";

const MODULES = /^(?:[A-Z]\w*::){1,20}/;

export const ruby: Naming = {
  files: /\.rb$/,
  classIs: "path",
  hasTitles: true,
  nameOf(each, declared) {
    const description = each.titled ? [...each.suites, each.name].join(" ") : each.name;
    // RSpec spells a class out, with the modules that the source has around its `describe`.
    const modules = MODULES.exec(description)?.[0].split("::").slice(0, -1) ?? [];
    for (let count = 0; count <= modules.length; count++) {
      const outer = modules.slice(0, count);
      const rest = description.slice([...outer, ""].join("::").length);
      const example = exampleDescribed(rest, declared);
      if (example && !example.dynamic) return { parts: [...outer, ...example.suites, example.name] };
      if (example && !each.titled)
        return { parts: [...outer, rest.slice(0, -example.name.length).trim(), example.name] };
    }
    const name = functionName(each, declared);
    return { ...name, parts: name.parts.flatMap((part, at) => (at === 0 ? partsOf(part) : part)) };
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
