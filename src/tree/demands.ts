import { shortHash } from "../text/hash.js";
import { fieldText } from "./frontmatter.js";
import type { TreeFile } from "./tree-file.js";
import { words } from "./wording.js";

const known = new WeakMap<object, string>();

/** A hash of how a spec binds those below it: through its intent and outcomes. Its examples are its own affair. */
export function demandsOf(spec: TreeFile, reading: { outcomes: { wording: string }[] } = spec): string {
  let hash = known.get(reading);
  if (!hash) {
    const wordings = reading.outcomes.map((outcome) => outcome.wording).sort();
    hash = shortHash(words(fieldText(spec.frontmatter.fields.intent)) + wordings.join());
    known.set(reading, hash);
  }
  return hash;
}
