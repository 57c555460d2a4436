import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Project, type Root } from "../../src/disk/project.js";
import { resolveRoot } from "../../src/project/root.js";
import { type Envelope, failed } from "../../tools/envelope.js";
import { loadTool } from "../../tools/index.js";
import { runTool } from "../../tools/run.js";
import { print, printable, printableInLine, printError, showProgress } from "./terminal.js";
import { viewOf } from "./views/index.js";

/** The tools whose output is a list of verdicts, and holds no document. */
const VERDICTS = ["aide_status", "aide_validate", "aide_anchor"];

export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

/** One run of a command: what the person gave, and the ways to answer. */
export class Invocation {
  readonly json: boolean;

  constructor(
    /** The tool's parameters, under their own names. */
    readonly input: Record<string, unknown>,
    /** Every flag, in camel case, those that only the CLI has included. */
    readonly flags: Record<string, unknown>,
  ) {
    this.json = flags.json === true || flags.format === "json";
  }

  /** A fresh view of the project. `under` is a tool's own root parameter. */
  project(under?: string): Project {
    return new Project(this.root(under), { onProgress: showProgress });
  }

  /** Runs a tool, and returns its whole answer. */
  call<Data = object>(tool: string, input: Record<string, unknown>): Promise<Envelope<Data>> {
    return this.run(tool, input, true) as Promise<Envelope<Data>>;
  }

  /** Runs a tool, prints its answer, and returns the exit code. */
  async show(tool: string, input: Record<string, unknown> = this.input): Promise<number> {
    const envelope = await this.run(tool, input, !this.json);
    if (!envelope.success) return this.reject(envelope);
    const clean = VERDICTS.includes(tool) ? printableInLine : printable;
    print(this.json ? JSON.stringify(envelope) : (await viewOf(tool))(clean(envelope.data), input));
    return (await loadTool(tool)).passes?.(envelope.data) === false ? EXIT.failure : EXIT.success;
  }

  /** Prints what was thrown, and returns the exit code. */
  fail(cause: unknown): number {
    return this.reject(failed(cause));
  }

  /** Prints a failed envelope, and returns the exit code. */
  reject(envelope: Envelope): number {
    if (this.json) print(JSON.stringify(envelope));
    else if (envelope.error) printError(envelope.error);
    return envelope.error?.code === "validation_error" ? EXIT.usage : EXIT.failure;
  }

  /** A path as the person typed it: from the working folder if it is found there, else from the root. */
  typedPath(path: string): string {
    return this.flags.root === undefined && existsSync(path) ? resolve(path) : path;
  }

  /** As `typedPath`, for a folder that may not exist yet: a new one goes where the person stands. */
  typedFolder(path: string): string {
    const fromRoot =
      this.flags.root !== undefined || (!existsSync(path) && existsSync(resolve(this.project().root, path)));
    return fromRoot ? path : resolve(path);
  }

  private root(under?: string): Root {
    return resolveRoot({ given: this.flags.root as string | undefined }, under);
  }

  private run(tool: string, input: Record<string, unknown>, unpaged: boolean): Promise<Envelope> {
    const roots = { given: this.flags.root as string | undefined };
    return runTool(tool, input, { roots, unpaged, onProgress: showProgress });
  }
}

/** What the CLI adds to a tool's command. */
export interface Extension {
  /** Flags in commander's form, each with its help. */
  options: [flags: string, help: string][];
  /** Returns the exit code. `invocation.show(tool)` is what the plain command does. */
  run(invocation: Invocation, tool: string): Promise<number>;
}
