// A committed project, and the promise diff of what is then done to it, through the engine in this process.
import { expect } from "vitest";
import { runTool } from "../../../tools/run.js";
import { commit, edit, repository, spec } from "../../support/folders.js";

/** `bindings` maps each promise of `home` to its tests. */
export async function branch(files, bindings, home = "cart") {
  const root = repository({ "cart/.aide": spec({ scope: "cart" }), ...files });
  const call = async (tool, input) => {
    const { data, error } = await runTool(tool, input, { roots: { given: root }, unpaged: true });
    expect(error).toBeNull();
    return data;
  };
  const anchor = (operation, input) => call("aide_anchor", { operation, spec: home, ...input });
  for (const [promise, tests] of Object.entries(bindings)) await anchor("bind", { promise, tests: [tests].flat() });
  await anchor("seal", { note: "Reviewed." });
  commit(root);
  const changes = async () => (await call("aide_anchor", { operation: "diff" })).changes;
  return {
    root,
    call,
    anchor,
    changes,
    edit: (path, from, to) => edit(root, path, from, to),
    rebind: async (promise, ...tests) => {
      await anchor("unbind", { promise });
      await anchor("bind", { promise, tests });
    },
    /** Each change in a few words, with `!` before one that weakens. */
    list: async () =>
      (await changes()).map(
        ({ weakens, change, promise, spec }) => `${weakens ? "!" : ""}${change} ${promise ?? spec}`,
      ),
  };
}
