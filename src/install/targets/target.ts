import type { Region } from "../regions/region.js";
import type { Server } from "../servers.js";

interface Place {
  name: string;
  path: string;
  /** The folder under which it is summed up with its like, when a list is too long. */
  folder?: string;
  /** What the person should know before it is added. */
  note?: string;
}

/** Text of ours that later versions may change, so that it is merged three ways. */
export interface Tracked extends Place {
  kind: "tracked";
  /** Its name in the install record: the path, or `path#part`. */
  key: string;
  region: Region;
  content: string;
  /** What a new file starts with. */
  preamble?: string;
  executable?: boolean;
  /** Whether a user's edit and ours could be merged by lines without making nonsense. True unless said. */
  mergeable?: boolean;
  /** It holds a command that starts intentree. */
  launches?: boolean;
  /** Set for an MCP entry. */
  server?: Server;
  /** What it is, with the other parts of its file, when a long listing sums them up. */
  whole?: string;
}

/** Something that is added once and is then the user's. */
export interface Addition extends Place {
  kind: "addition";
  /** The file with it added, or nothing if it is there already. */
  add(file: string | undefined): string | undefined;
}

/** A file that an earlier bundle, or the original server, installed. */
export interface Obsolete extends Place {
  kind: "obsolete";
}

/** Something that cannot be written from here. Its note says what to do instead. */
export interface Manual extends Place {
  kind: "manual";
  note: string;
  /** The person has done it. */
  done?: boolean;
}

/** The bundle's hash in the install record. */
export interface Version extends Place {
  kind: "version";
}

export type Target = Tracked | Addition | Obsolete | Manual | Version;
