import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join, sep } from "node:path";
import type { TestCommand } from "../../../schemas/config.js";
import { type Ended, outcomeOf } from "../../../src/anchor/challenge/outcome.js";
import type { Rig, Run, RunRequest } from "../../../src/anchor/challenge/rig.js";
import { folderOf } from "../../../src/anchor/runs/commands.js";
import { reportFiles } from "../../../src/anchor/runs/report-files.js";
import type { Project } from "../../../src/disk/project.js";
import { isGlob } from "../../../src/disk/walk/globs.js";
import { escapeRegExp } from "../../../src/runners/command-line.js";
import { type Chosen, launchOf, scriptsWithoutLint, withoutLint } from "../../../src/runners/index.js";
import { encodeLike } from "../../../src/text/encoding.js";
import { Failure } from "../../../src/text/failure.js";
import { childOf, joinPath, parentOf } from "../../../src/text/paths.js";
import { isolated } from "../../../src/watch/index.js";
import { DEFAULT_TIMEOUT_SECONDS, passedOn } from "../test-run.js";
import type { Copy } from "./copy.js";
import type { Keeper } from "./keeper.js";

export class CopyRig implements Rig {
  readonly log: string;
  runs = 0;

  /** `own` is a folder for this rig alone, outside its copy. */
  constructor(
    private readonly original: Project,
    private readonly copy: Copy,
    private readonly keeper: Keeper,
    private readonly own: string,
  ) {
    mkdirSync(join(own, "tmp"), { recursive: true });
    this.log = join(own, "reached");
  }

  async run({ tests, shares, edits, narrow, timeoutMs }: RunRequest): Promise<Run> {
    if (this.runs++ > 0) await this.copy.restore();
    rmSync(this.log, { force: true });
    const project = this.copy.view();
    // Whatever leads out of the copy, as a fault in a linked package does, leads to someone's real files.
    const outside = [...edits.keys()].find((path) => !project.isFile(path));
    if (outside) return { outcome: "broken", cause: `${outside} is no part of the scratch copy.`, ms: 0, reached: "" };
    for (const [path, text] of edits) this.edit(project, path, text);

    const started = performance.now();
    const ended: Ended[] = [];
    for (const [test, files] of shares) {
      const chosen = files.map(({ file, runAs }): Chosen => {
        const names = tests.filter((each) => each.file === file).map(({ name }) => name);
        return { file: runAs, names: narrow && !names.includes(undefined) ? (names as string[]) : undefined };
      });
      const result = await this.start(this.copy.view(), test, chosen, timeoutMs);
      if (result) ended.push(result);
    }
    const ms = performance.now() - started;
    const { outcome, cause } = await outcomeOf(this.copy.view(), tests, ended);
    // The copy is gone by the time that someone reads this.
    return { outcome, cause: cause?.replaceAll(this.copy.root + sep, ""), ms, reached: textOf(this.log) };
  }

  private edit(project: Project, path: string, text: string): void {
    this.copy.write(path, encodeLike(text, project.readBytes(path), path));
  }

  private async start(
    project: Project,
    given: TestCommand,
    chosen: Chosen[],
    limitMs = Number.POSITIVE_INFINITY,
  ): Promise<Ended | undefined> {
    const test = { ...given, command: withoutLint(this.moved(given.command)) };
    const folder = folderOf(test);
    const launch = launchOf(project, test, chosen);
    if (launch.idle) return undefined;
    if (!project.isFolder(folder))
      throw new Failure(
        "invalid_config",
        `The folder ${folder} of a test command is not in the project.`,
        "Correct its `cwd`.",
      );
    const manifest = childOf(folder, "package.json");
    const scripts = project.isFile(manifest) && scriptsWithoutLint(project.readText(manifest));
    if (scripts) this.edit(project, manifest, scripts);
    const report = joinPath(folder, test.report);
    for (const old of await reportFiles(project, report)) rmSync(project.systemPath(old));
    if (!isGlob(parentOf(report))) project.makeFolder(parentOf(report));

    const output = join(this.own, "output");
    const timeoutMs = Math.min(limitMs, (test.timeout_seconds ?? DEFAULT_TIMEOUT_SECONDS) * 1000);
    const env = await this.environment(launch.env, chosen);
    const result = await this.keeper.run({
      command: launch.command,
      cwd: project.systemPath(folder),
      env,
      output,
      timeoutMs,
    });
    const printed = textOf(output);
    return { test, ...result, printed, unreported: result.exitCode === 0 ? [] : (launch.unreported?.(printed) ?? []) };
  }

  /** A command or a variable may name the original by its whole path. */
  private moved(text: string): string {
    return text.replace(
      new RegExp(`(?<![\\w./-])${escapeRegExp(this.original.root)}(?![\\w.-])`, "g"),
      () => this.copy.root,
    );
  }

  private environment(launch: Record<string, string>, chosen: readonly Chosen[]): Promise<NodeJS.ProcessEnv> {
    const inherited = Object.entries(passedOn(process.env));
    const env = Object.fromEntries(
      inherited.map(([name, value = ""]) => [name, name === "NODE_OPTIONS" ? value : this.moved(value)]),
    );
    const tmp = join(this.own, "tmp");
    return isolated({
      env: { ...env, ...launch, TMPDIR: tmp, TMP: tmp, TEMP: tmp },
      original: this.original.root,
      copy: this.copy.root,
      apart: this.own,
      testFiles: chosen.map(({ file }) => file),
    });
  }
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    // Nothing was written, or more than a string can hold.
    return "";
  }
}
