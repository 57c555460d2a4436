import { joinPath, nameOf, parentOf } from "../../text/paths.js";
import type { ImportStyle, Language } from "../language.js";
import { declarations } from "./typescript/declarations.js";
import { exportsOf } from "./typescript/exports.js";
import { faults } from "./typescript/faults.js";
import { format } from "./typescript/format.js";
import { links } from "./typescript/links.js";
import { masks } from "./typescript/masks.js";
import { takenNames } from "./typescript/taken-names.js";
import { testStyle } from "./typescript/test-style.js";
import { tests } from "./typescript/tests.js";

/** Beside the test where a runner is set to put them there, then Node's place, then that of Jest and Vitest. */
function snapshotsOf(test: string): string[] {
  return [`${test}.snap`, `${test}.snapshot`, joinPath(parentOf(test), "__snapshots__", `${nameOf(test)}.snap`)];
}

const importStyle: ImportStyle = {
  byPath: true,
  taken: takenNames,
  // `node:fs` is also `fs`, but npm's `lodash.get` is only itself.
  packageNames(specifier) {
    const bare = specifier.replace(/^node:/, "");
    return [bare, `node:${bare}`];
  },
};

const script = {
  family: "script",
  interpreted: true,
  format,
  masks,
  declarations,
  links,
  importStyle,
  testStyle,
  tests,
  snapshotsOf,
  exports: exportsOf,
} as const;

export const typescript: Language = {
  ...script,
  id: "typescript",
  extensions: [".ts", ".mts", ".cts"],
  faults: faults(true),
};
export const tsx: Language = { ...script, id: "tsx", extensions: [".tsx"], faults: faults(true) };
export const javascript: Language = {
  ...script,
  id: "javascript",
  extensions: [".js", ".mjs", ".cjs", ".jsx"],
  faults: faults(false),
};
