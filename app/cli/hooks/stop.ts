// Keeps an agent from stopping, once, when its changes leave promises weakened, broken or not proven.

import type { Project } from "../../../src/disk/project.js";
import type { HookEvent } from "../../../src/install/hosts/hooks.js";
import { type LooseEnd, looseEnds } from "../../../src/status/loose-ends.js";
import { ownChanges } from "../../../src/status/own-changes.js";
import { oneLine } from "../../../src/text/phrases.js";
import { memoryOf } from "./memory.js";
import { outsetOf, withoutHistory } from "./start.js";

const LISTED = 6;

const SECTIONS: { kinds: LooseEnd["kind"][]; heading: string; advice: string; more: string }[] = [
  {
    kinds: ["weakened"],
    heading: "Your changes weaken what this project promises:",
    advice: "Undo each of these, or tell the person plainly what you changed and why.",
    more: "`intentree diff --base <where you began>`",
  },
  {
    kinds: ["broken"],
    heading: "These promises are broken:",
    advice:
      "Mend them, then run `intentree verify --stale`. If you cannot, leave the tests as they are and tell the person.",
    more: "aide_status",
  },
  {
    kinds: ["unrun", "unproven"],
    heading: "Your changes touch promises that are not proven on the code as it is now:",
    advice:
      "Run `intentree verify --stale` before you call the work done, and tell the person of any that stay unproven.",
    more: "aide_status",
  },
];

export async function onStop(project: Project, event: HookEvent): Promise<string | undefined> {
  const changes = await ownChanges(project, await outsetOf(project, event, "made")).catch(withoutHistory);
  const ends = await looseEnds(project, changes);

  // What has been put right is forgotten, so that it is news if it happens again.
  const memory = memoryOf<string>(project, event, `stop ${event.agent ?? ""}`);
  return memory.alone(() => {
    const told = new Set(memory.recall());
    const news = event.mayHold ? ends.filter(({ key }) => !told.has(key)) : [];
    memory.keep([...ends.filter(({ key }) => told.has(key)), ...news].map(({ key }) => key));
    return news.length > 0 ? reasonFor(news) : undefined;
  });
}

function reasonFor(news: LooseEnd[]): string {
  const sections = SECTIONS.flatMap(({ kinds, heading, advice, more }) => {
    const ends = news.filter(({ kind }) => kinds.includes(kind));
    if (ends.length === 0) return [];
    const lines = ends.slice(0, LISTED).map(({ path, message }) => oneLine(`- ${path}: ${message}`));
    const rest = ends.length > LISTED ? [`- And ${ends.length - LISTED} more, which ${more} lists.`] : [];
    return [heading, ...lines, ...rest, advice].join("\n");
  });
  return `intentree: ${sections.join("\n\n")}`;
}
