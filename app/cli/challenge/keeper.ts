// The way to probes/copy/keeper.cjs, which holds the scratch folder and starts the commands.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { packageFile } from "../../../src/disk/installation.js";
import { Failure } from "../../../src/text/failure.js";
import type { ShellResult } from "../shell.js";

interface Job {
  command: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** The file that takes all that it prints. */
  output: string;
  timeoutMs: number;
}

export class Keeper {
  private readonly waiting = new Map<number, (result: ShellResult) => void>();
  private readonly stopping = new AbortController();
  private readonly stopped: Promise<unknown>;
  private jobs = 0;

  private constructor(
    private readonly child: ChildProcess,
    readonly folder: string,
    private readonly ended: Promise<unknown>,
  ) {
    this.stopped = Promise.race([ended, once(this.stopping.signal, "abort")]);
    child.on("message", ({ id, ...result }: ShellResult & { id: number }) => this.waiting.get(id)?.(result));
  }

  static start(): Promise<Keeper> {
    const { NODE_OPTIONS: _options, NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
    const child = fork(packageFile("probes/copy/keeper.cjs"), { detached: true, execArgv: [], env, stdio: "ignore" });
    const ended = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
    return new Promise((resolve, reject) => {
      child.once("message", ({ folder }: { folder: string }) => resolve(new Keeper(child, folder, ended)));
      const hint = "Check that the temporary folder can be written, or name another in TMPDIR.";
      void ended.then(() => reject(new Failure("write_failed", "No scratch folder could be made.", hint)));
    });
  }

  run(job: Job): Promise<ShellResult> {
    const id = this.jobs++;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, resolve);
      if (!this.stopping.signal.aborted) this.child.send({ id, ...job }, () => {});
      void this.stopped.then(() => reject(new Failure("cancelled", "The challenge was stopped.", "Run it again.")));
    });
  }

  /** From now on, every run fails with `cancelled`. */
  stop(): void {
    this.stopping.abort();
  }

  /** Stops every command, and removes the folder. */
  async close(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    await this.ended;
  }
}
