import type { Language } from "../language.js";
import { declarations } from "./typescript/declarations.js";
import { exportsOf } from "./typescript/exports.js";
import { format } from "./typescript/format.js";
import { links } from "./typescript/links.js";
import { masks } from "./typescript/masks.js";
import { tests } from "./typescript/tests.js";

const script = { family: "script", format, masks, declarations, links, tests, exports: exportsOf } as const;

export const typescript: Language = { ...script, id: "typescript", extensions: [".ts", ".mts", ".cts"] };
export const tsx: Language = { ...script, id: "tsx", extensions: [".tsx"] };
export const javascript: Language = { ...script, id: "javascript", extensions: [".js", ".mjs", ".cjs", ".jsx"] };
