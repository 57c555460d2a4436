// The logs of probes/python, whose intentree_log.py says what the owners mean.
import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";

export interface Use {
  owner: string;
  kind: string;
  values: string[];
  /** Its place in the log, which is the order of time. */
  at: number;
}

export interface PythonProcess {
  pid: string;
  parent: string;
  /** The script that it ran, or `-c` or `-m`. */
  script: string;
  byOwner: Groups<string, Use>;
  /** The system paths of all the project's code that it loaded. */
  loaded: Set<string>;
  /** For each test file, as an owner, the place in the log at which it last stopped running. */
  ranUntil: Map<string, number>;
}

export function readProcesses(probe: Project): PythonProcess[] {
  return probe.listAll("logs").files.map((file) => parseLog(probe.readBytes(file, Infinity).toString()));
}

function parseLog(text: string): PythonProcess {
  const process: PythonProcess = {
    pid: "",
    parent: "",
    script: "",
    byOwner: new Groups(),
    loaded: new Set(),
    ranUntil: new Map(),
  };
  let running: string | undefined;
  for (const [at, record] of text.split("\0\x01\n").slice(0, -1).entries()) {
    const [owner = "", kind = "", ...values] = record.split("\0");
    if (kind === "process") [process.pid = "", process.parent = "", process.script = ""] = values;
    if (kind === "loaded") process.loaded.add(values[0] ?? "");
    if (kind === "runs") running = owner;
    if (running) process.ranUntil.set(running, at);
    process.byOwner.add(owner, { owner, kind, values, at });
  }
  return process;
}
