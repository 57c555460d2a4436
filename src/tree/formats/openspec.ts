import { type Heading, type Markdown, sectionNamed, visibleText, within } from "../../text/markdown.js";
import type { ReadOutcome, SpecFormat } from "../tree-file.js";
import { isOpenTasks, placeOf } from "./openspec-paths.js";
import { requirementsIn } from "./openspec-requirements.js";
import { labelledName } from "./openspec-words.js";

const RENAME_SIDE = /^[-*+\s]*(FROM|TO|从|到)[*\s]*[:：][*\s]*(.+)$/i;

export const openspec: SpecFormat = {
  id: "openspec",
  homes: ["openspec/specs", "openspec/changes", ".openspec/specs", ".openspec/changes"],
  stableIds: true,
  mark: /^### Requirement ?[:：] ?\S/m,

  typeOf(path) {
    const place = placeOf(path);
    if (place) return place.archived ? undefined : "intent";
    return isOpenTasks(path) ? "plan" : undefined;
  },

  readSpec({ markdown, path }) {
    const { found, passedOver, renaming } = requirementsIn(markdown);
    const purpose = sectionNamed(markdown, /^(purpose\b|prop[óo]sito|目的)/);
    const summary = (purpose && within(markdown.prose, purpose)[1]?.text) ?? markdown.headings[0]?.title ?? "";
    const { change, loose: mayBeEmpty } = placeOf(path) ?? {};
    if (change) {
      const renames = renaming.flatMap((section) => renamesIn(markdown, section));
      return { summary, outcomes: changesOf(found, renames), passedOver, mayBeEmpty };
    }
    // A change that was copied over a main spec leaves its sections there.
    const live = found.filter(({ operation }) => operation !== "removed");
    return { summary, outcomes: live.map((each) => ({ ...each, operation: undefined })), passedOver, mayBeEmpty };
  },
};

/** A removal promises that something is gone. A rename is a promise only where the change does not modify it too. */
function changesOf(found: ReadOutcome[], renames: ReadOutcome[]): ReadOutcome[] {
  const formerNames = new Map(renames.map(({ id, was }) => [id, was]));
  const ids = new Set(found.map(({ id }) => id));
  const stated = found.map((each): ReadOutcome => {
    const { id, text, wording = "", operation = "added" } = each;
    if (operation !== "removed") return { ...each, operation, was: formerNames.get(id) };
    return { ...each, text: `It is removed. ${text === id ? "" : text}`, wording: `${id} is removed.\n${wording}` };
  });
  return [...stated, ...renames.filter(({ id }) => !ids.has(id))].sort((a, b) => a.line - b.line);
}

/** Pairs of FROM and TO lines, and headings of the form `Old → New`. */
function renamesIn(markdown: Markdown, section: Heading): ReadOutcome[] {
  const nameIn = (text: string): string => {
    const bare = text
      .trim()
      .replace(/^`(.*)`$/, "$1")
      .replace(/^#+\s*/, "")
      .replace(/\s+/g, " ");
    return labelledName(bare) ?? bare;
  };
  const renames = new Map<string, ReadOutcome>();
  let from: string | undefined;
  for (const [at, text] of visibleText(markdown, section.line + 1, section.endLine)
    .split("\n")
    .entries()) {
    const [, side, name = ""] = RENAME_SIDE.exec(text) ?? [];
    const isFrom = !!side && /^(from|从)$/i.test(side);
    const [was, now] = side ? [from, isFrom ? undefined : name] : text.startsWith("#") ? text.split(/→|->/) : [];
    if (side) from = isFrom ? name : undefined;
    if (!was || !now) continue;
    const [id, line] = [nameIn(now), section.line + 1 + at];
    renames.set(id, { id, was: nameIn(was), text: `It is renamed from ${nameIn(was)}.`, line, operation: "renamed" });
  }
  return [...renames.values()];
}
