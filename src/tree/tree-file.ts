import type { Alignment, FileType } from "../../schemas/spec.js";
import type { Frontmatter } from "./frontmatter.js";
import type { Link } from "./links.js";
import type { Markdown } from "./markdown.js";
import type { Plan } from "./plan.js";
import type { TodoItem } from "./todo.js";

/** A promise of a spec, in any format. */
export interface Outcome {
  id: string;
  text: string;
  line: number;
  /** A hash of what it says, which wrapping does not change. */
  wording: string;
}

export interface Progress {
  done: number;
  total: number;
}

/** All that is known of one file of the tree. It is cached, and holds no body text. */
export interface TreeFile {
  path: string;
  type: FileType;
  format: string;
  frontmatter: Frontmatter;
  /** Not even its text could be read, so it may hold anything. The cause is the frontmatter's fault. */
  unread?: true;
  /** One line for the map. */
  summary: string;
  outcomes: Outcome[];
  alignment?: Alignment;
  /** Whether the body says anything besides headings and comments. */
  hasBody: boolean;
  /** A hash of the words besides the outcomes. */
  prose: string;
  lineCount: number;
  links: Link[];
  /** Lines with template text that was not replaced. */
  placeholders: number[];
  /** Lines with a `[NEEDS CLARIFICATION]` mark. */
  questions: number[];
  /** It may hold a transclusion marker. */
  marked?: true;
  progress?: Progress;
  plan?: Plan;
  todo?: TodoItem[];
}

/** A way of writing specs. */
export interface SpecFormat {
  id: string;
  /** Folders, from the root, that hold its files. A format that sits beside the code has none. */
  homes: string[];
  /** Whether an outcome keeps its id when outcomes are reordered or reworded. */
  stableIds: boolean;
  /** What a path is in this format, if anything. */
  typeOf(path: string): FileType | undefined;
  /** Reads an intent spec. `wording` is the text whose change calls for binding again, where that is more than `text`. */
  readSpec(source: { path: string; markdown: Markdown; frontmatter: Frontmatter }): {
    summary: string;
    outcomes: { id: string; text: string; line: number; endLine?: number; wording?: string }[];
  };
}
