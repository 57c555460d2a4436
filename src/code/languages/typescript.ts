import { joinPath, nameOf, parentOf } from "../../text/paths.js";
import type { Language } from "../language.js";
import { declarations } from "./typescript/declarations.js";
import { exportsOf } from "./typescript/exports.js";
import { faults } from "./typescript/faults.js";
import { format } from "./typescript/format.js";
import { links } from "./typescript/links.js";
import { masks } from "./typescript/masks.js";
import { tests } from "./typescript/tests.js";

function snapshotsOf(test: string): string[] {
  return [`${test}.snap`, `${test}.snapshot`, joinPath(parentOf(test), "__snapshots__", `${nameOf(test)}.snap`)];
}

const script = {
  family: "script",
  interpreted: true,
  format,
  masks,
  declarations,
  links,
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
