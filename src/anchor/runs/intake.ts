import type { InputKey, Results, TestResult } from "../../../schemas/results.js";
import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { shortHash } from "../../text/hash.js";
import { testsOf } from "../promises/bindings.js";
import { allSubjects, lockOf } from "../promises/subject.js";
import { BuildCheck } from "../proof/inputs/builds/check.js";
import { doubtsInReach } from "../proof/inputs/builds/unseen.js";
import { Dependencies } from "../proof/inputs/dependencies.js";
import { keyOf } from "../proof/inputs/key.js";
import type { Use } from "../proof/inputs/use.js";
import { mergeResults } from "./merge.js";
import { ownKey } from "./renewal.js";
import { type Declarations, declarationsOf } from "./reports/declarations.js";
import type { FileCases } from "./sorted-cases.js";
import { loadResults, resultsOf, updateResults } from "./store.js";

/** A test file's cases, with what they depend on. */
export interface Ran extends FileCases {
  use: Use;
  /** The configured commands that ran the file. */
  by: string[];
  /** Why its passes do not stand, though they are of the code on disk. */
  discredit?: string;
  /** It did not run: these are its earlier results, which stand for this run too. */
  renewed?: true;
}

interface Stamped {
  ran: Ran;
  id: string;
  /** Its own keys, and then those of what its built files were made from. */
  keys: InputKey[];
  key: InputKey;
  digest: string;
  ownDigest?: string;
}

export interface Judging {
  /** Says what changed too late for a run that started at `time`, among all that a key depends on. */
  lateChange(key: InputKey, time: number): string | undefined;
  /** Whether we ran the commands ourselves. Such a run leaves out no case of a test, and is newer than any other. */
  watched: boolean;
  /** A last change to the results, made under their lock. */
  amend(merged: Results, before: Results, renewed: ReadonlySet<TestResult>): Results;
}

/** Turns the cases of some reports into stored results. Call `fingerprint`, then `store`. */
export class Intake {
  readonly dependencies: Dependencies;
  readonly builds: BuildCheck;
  readonly warnings = new Set<string>();
  /** How many cases now stand as results. */
  recorded = 0;
  private readonly stamped: Stamped[] = [];
  private readonly scopes: { name: string; key: InputKey; digest: string; tests: string[] }[] = [];
  private unseenDoubts = new Map<string, string>();

  /** `outputs` are the files that the run itself wrote for us. */
  constructor(
    private readonly project: Project,
    private readonly outputs: readonly string[],
  ) {
    this.dependencies = new Dependencies(project, outputs);
    this.builds = new BuildCheck(project, { ...loadResults(project).builds });
  }

  /** Reads all that the cases depend on. */
  async fingerprint(all: readonly Ran[]): Promise<void> {
    const { project, dependencies } = this;
    const { graph } = dependencies;
    for (const ran of all) {
      const { basis, keys: own, built = [], origins = [] } = ran.use;
      const keys = [...new Set([...own, ...origins])];
      const split = built.length > 0 ? [built, own.length] : [];
      const id = shortHash(JSON.stringify([basis, keys, ran.by, ran.ranAs, ...split]));
      const key = dependencies.all(id, () => keys);
      const ownDigest = built.length > 0 ? await graph.digest(ownKey(dependencies, id, own)) : undefined;
      this.stamped.push({ ran, id, keys, key, digest: await graph.digest(key), ownDigest });
    }
    const assumed = all.filter(({ use }) => use.basis === "assumed").map(({ file, ranAs }) => ranAs ?? file);
    if (assumed.length === 0) return;
    this.unseenDoubts = await doubtsInReach(project, graph, [...new Set(assumed)], this.builds);
    // Of every subject, since a test may be bound after its run.
    for (const subject of await allSubjects(project)) {
      const key = dependencies.governed(subject);
      const tests = testsOf(subject, lockOf(project, subject).bind).map(({ file }) => file);
      this.scopes.push({ name: subject.name, key, digest: await graph.digest(key), tests });
    }
  }

  async store(judging: Judging): Promise<void> {
    const { project } = this;
    const prints = this.dependencies.prints();
    const state = shortHash(JSON.stringify(prints));
    const runs: Results["runs"] = {};
    const runAt = new Map<number, string>();
    for (const time of new Set(this.stamped.map(({ ran }) => ran.report.time))) {
      // Reports that ran on the same code are one run.
      const digests = this.governedAt(time, judging);
      runAt.set(time, shortHash(state + digests.join()));
      runs[runAt.get(time) as string] = digests;
    }

    const fresh = new Groups<string, TestResult>();
    for (const { ran, id, key, digest, ownDigest } of this.stamped) {
      const { file, ranAs, report, use } = ran;
      const late = judging.lateChange(key, report.time);
      const doubt = late ?? use.doubt ?? (use.basis === "assumed" ? this.unseenDoubts.get(ranAs ?? file) : undefined);
      if (doubt) this.warnings.add(`Not counted for ${file}: ${doubt}`);
      // An old report says nothing of the results that are there.
      if (late && !judging.watched) continue;
      const print = (prints[keyOf("loaded", file)] ?? prints[keyOf("code", file)] ?? "").split(" ")[0] ?? "";
      const stamp = { run: runAt.get(report.time) ?? "", at: report.time, print, digest, ownDigest, use: id };
      const results = ran.cases.map(({ parts, variant, status, message }): TestResult => {
        const reason = doubt ?? (status === "passed" ? ran.discredit : undefined);
        if (!reason && status !== "ambiguous" && !ran.renewed) this.recorded++;
        return { parts, variant, status, message, ...stamp, doubt: reason };
      });
      fresh.addAll(file, results);
    }

    const declared = new Map<string, Declarations>();
    for (const file of fresh.keys()) declared.set(file, await declarationsOf(project, file));
    await updateResults(project, prints, (before) => {
      const files = { ...before.files };
      for (const [file, declarations] of declared) {
        files[file] = mergeResults(resultsOf(before, file), fresh.get(file) ?? [], declarations, judging.watched);
      }
      const merged = { ...this.withUses(before), runs: { ...before.runs, ...runs }, files };
      return judging.amend(merged, before, new Set([...fresh.values()].flat()));
    });
  }

  /** The digests of the governed code that a run which started at `time` is known to have run on. */
  private governedAt(time: number, { lateChange }: Judging): string[] {
    const reported = this.stamped.filter(({ ran }) => ran.report.time === time && ran.use.basis === "assumed");
    const files = new Set(reported.filter(({ key }) => !lateChange(key, time)).map(({ ran }) => ran.file));
    return this.scopes.flatMap(({ name, key, digest, tests }) => {
      const late = lateChange(key, time);
      if (late && tests.some((file) => files.has(file))) this.warnings.add(`Not counted for ${name}: ${late}`);
      return late ? [] : [digest];
    });
  }

  private withUses(before: Results): Results {
    const [keys, uses] = [[...before.keys], { ...before.uses }];
    for (const { id, ran, keys: all } of this.stamped) {
      const { basis, built, keys: own } = ran.use;
      uses[id] = {
        basis,
        keys: all.map((key) => keys.push(key) - 1),
        by: ran.by,
        ranAs: ran.ranAs,
        built: built?.length ? { files: built, ownKeys: own.length } : undefined,
      };
    }
    return { ...before, keys, uses, outputs: [...before.outputs, ...this.outputs], builds: this.builds.known };
  }
}
