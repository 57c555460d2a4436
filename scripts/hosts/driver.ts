import type { ToolCall } from "./stub-model.js";

/** A throw-away home folder, from which programs run with none of the person's settings or logins. */
export interface Sandbox {
  home: string;
  env: Record<string, string>;
  /** Gives all that the program printed. */
  run(cwd: string, program: string, ...words: string[]): Promise<{ ok: boolean; output: string }>;
}

/** How one host's CLI is run against the stub model. */
export interface Driver {
  /** Its `--framework`, and the name of its program. */
  id: string;
  /** Files in the home folder and variables that name the model, trust the project, and turn telemetry and updates off. */
  settings(model: string, root: string): { files?: Record<string, string>; env: Record<string, string> };
  /** Our server in the output of `mcp list`, which exits with 0 even when a server fails. */
  listed: RegExp;
  /** Whether it finds a project's hooks when it is started in a subfolder. */
  looksUp: boolean;
  /** Runs one session to its end, and gives its output. */
  converse(sandbox: Sandbox, cwd: string, prompt: string): Promise<string>;
  read(file: string): ToolCall;
  /** A call of one of our tools. */
  call(tool: string): ToolCall;
  delegate(agent: string, prompt: string): ToolCall[];
}
