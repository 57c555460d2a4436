import type { FileType } from "../../../schemas/spec.js";
import type { SpecFormat } from "../tree-file.js";
import { aide } from "./aide.js";
import { kiro } from "./kiro.js";
import { openspec } from "./openspec.js";
import { specKit } from "./spec-kit.js";

export const formats: SpecFormat[] = [aide, openspec, specKit, kiro];

/** What a path is in the tree, if anything. Decided by the path alone. */
export function classify(path: string): { type: FileType; format: SpecFormat } | undefined {
  if (!/\.(aide|md)$/i.test(path)) return undefined;
  for (const format of formats) {
    const type = format.typeOf(path);
    if (type) return { type, format };
  }
  return undefined;
}
