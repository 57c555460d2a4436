import type { Extension, Invocation } from "../invocation.js";

export const use: Extension = {
  options: [],
  run(invocation, tool) {
    const input = { ...invocation.input };
    const { operation, library_id: word } = input;
    // In `scaffold <path>` and `check <path>`, a path stands where `get` has the library.
    const takesPath = operation === "scaffold" || (operation === "check" && isPath(invocation, word));
    if (takesPath && input.path === undefined) {
      [input.path, input.library_id] = [invocation.typedPath(String(word ?? ".")), undefined];
    }
    return invocation.show(tool, input);
  },
};

function isPath(invocation: Invocation, word: unknown): boolean {
  if (typeof word !== "string") return false;
  const project = invocation.project();
  return /^[^@].*\/|^\./.test(word) || !!project.stat(project.path(invocation.typedPath(word)));
}
