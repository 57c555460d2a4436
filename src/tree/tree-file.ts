import type { Alignment, FileType } from "../../schemas/spec.js";
import type { Project } from "../disk/project.js";
import type { Markdown } from "../text/markdown.js";
import type { Frontmatter } from "./frontmatter.js";
import type { Link } from "./links.js";
import type { Plan } from "./plan.js";
import type { TodoItem } from "./todo.js";

export type Operation = "added" | "modified" | "removed" | "renamed";

/** What an OpenSpec change does to a requirement. */
interface Changed {
  operation?: Operation;
  /** Its name in the main spec, where the change gives it another. */
  was?: string;
}

/** A promise of a spec, in any format. */
export interface Outcome extends Changed {
  id: string;
  text: string;
  line: number;
  /** A hash of what it says, which wrapping does not change. */
  wording: string;
  /** Its author gave it no id. The one that it has is made of its first words, and so changes with them. */
  unnamed?: true;
}

/** What the first release read in a spec. The outcome that starts on the same line today takes over its bindings. */
export interface FirstReading {
  /** Only one that nothing takes over has its text. */
  outcomes: (Omit<Outcome, "text"> & { text?: string; hasCode?: true })[];
  prose: string;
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
  /** Text that looks like a requirement, and is part of no outcome. */
  passedOver?: (PassedOver & { text: string })[];
  mayBeEmpty?: true;
  first?: FirstReading;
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
  /** Folders that hold its files, from the root or from a member project. */
  homes: string[];
  /** Whether an outcome keeps its id when outcomes are reordered or reworded. */
  stableIds: boolean;
  /** What a path is in this format, if anything. */
  typeOf(path: string, project: Project): FileType | undefined;
  /** What only a text in this format holds. It tells the format of a file that stands in another folder. */
  mark?: RegExp;
  /** Reads an intent spec. */
  readSpec(source: { path: string; markdown: Markdown; frontmatter: Frontmatter }): ReadSpec;
}

export interface ReadSpec {
  summary: string;
  outcomes: ReadOutcome[];
  /** What looks like a requirement and was not read, for the rule `unread-requirement`. */
  passedOver?: PassedOver[];
  /** It is right for it to hold no promise, as for a template that nobody has filled in. */
  mayBeEmpty?: boolean;
}

export interface ReadOutcome extends Changed {
  id: string;
  text: string;
  line: number;
  endLine?: number;
  /** All the Markdown that it demands, code blocks included, where that is more than `text`. See `demanded`. */
  wording?: string;
  unnamed?: true;
}

export interface PassedOver {
  line: number;
  /** How to write it so that it is read. */
  fix: string;
}
