// What a trial needs of whoever runs the tests. That is the CLI, since the server never runs a command.
import type { TestCommand } from "../../../schemas/config.js";
import type { TestRef } from "../promises/bindings.js";
import type { Selected } from "../runs/selection.js";

export interface RunRequest {
  tests: readonly TestRef[];
  /** The commands that run them, each with its files. */
  shares: ReadonlyMap<TestCommand, Selected[]>;
  /** The new text of some files. */
  edits: ReadonlyMap<string, string>;
  /** Whether the other tests of those files may be left out. */
  narrow: boolean;
  timeoutMs?: number;
}

export interface Outcome {
  /** `broken`: the bound tests gave no verdict, as when the code does not load or compile. `unsteady`: two runs disagreed. */
  outcome: "passed" | "failed" | "timed-out" | "broken" | "unsteady";
  /** What went wrong, as a sentence. */
  cause?: string;
}

export interface Run extends Outcome {
  ms: number;
  /** What the run wrote to `log`. */
  reached: string;
}

export interface Rig {
  /** A system path at which traced code may note what it reaches. */
  log: string;
  run(request: RunRequest): Promise<Run>;
}
