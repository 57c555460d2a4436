import type { Extension } from "../invocation.js";
import { isInteractive } from "../wizard/index.js";

type Input = { operation?: string; spec?: string; promise?: string; tests?: string[]; reports?: string[] };

/** Takes tests and reports as a shell completes them, and `intentree anchor record a.xml b.xml`. */
export const anchor: Extension = {
  options: [],
  async run(invocation, tool) {
    const { spec, promise, tests, reports, ...rest } = invocation.input as Input;
    if (rest.operation === "suggest" && Object.keys(invocation.input).length === 1 && isInteractive(invocation))
      return (await import("../wizard/suggest.js")).suggestWizard(invocation, tool);
    const located = (names?: string[]): string[] | undefined =>
      names?.map((name) => name.replace(/^.*?(?=::|$)/s, (file) => invocation.typedPath(file)));
    if (rest.operation === "record" && reports === undefined && spec !== undefined) {
      const positionals = [spec, promise, ...(tests ?? [])].filter((word) => word !== undefined);
      return invocation.show(tool, { ...rest, reports: located(positionals) });
    }
    return invocation.show(tool, { ...invocation.input, tests: located(tests), reports: located(reports) });
  },
};
