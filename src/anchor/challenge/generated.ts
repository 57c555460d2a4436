// Chooses the few generated faults that say most about one promise.

import { type Edit, type Site, sitesIn, traced } from "../../code/faults/faults.js";
import { languageOf } from "../../code/languages.js";
import { codeUnderTest } from "../../code/under-test.js";
import { usageOf } from "../../code/usage.js";
import type { Project } from "../../disk/project.js";
import { attempt } from "../../text/failure.js";
import { isWithin } from "../../text/paths.js";
import { governedFiles } from "../drift/reviewed-state.js";
import { similarity, termsOf } from "../promises/similarity.js";
import { lockOf } from "../promises/subject.js";
import { testsMeant } from "../promises/tests-meant.js";
import type { Claim } from "../proof/strength/store.js";
import type { Fault } from "./fault.js";

/** Bodies of this many functions are emptied, and then the same functions get smaller faults. */
const MAX_FUNCTIONS = 3;
const MAX_FAULTS = 8;

interface Candidate {
  file: string;
  text: string;
  site: Site;
  /** The line that it logs when it is entered. */
  mark: string;
  /** A bound test calls it by name. */
  named: boolean;
  score: number;
}

/** The functions of a promise's code. */
export class Candidates {
  private constructor(private readonly all: Candidate[]) {}

  static async of(project: Project, { subject, promise, tests }: Claim): Promise<Candidates> {
    const names = new Set<string>();
    const imported = new Set<string>();
    for (const test of tests) {
      const meant = await testsMeant(project, test);
      const lines = meant.length > 0 ? meant.map(({ line }) => line) : undefined;
      for (const name of (await usageOf(project, test.file, lines)).names) names.add(name);
      for (const file of await codeUnderTest(project, test.file, lines)) imported.add(file);
    }
    // An outcome binds the modules below its own too.
    const isBelow = (file: string): boolean =>
      subject.folder !== undefined && isWithin(file, subject.folder) && !project.isIgnored(file);
    const files = new Set([
      ...(await governedFiles(project, subject, lockOf(project, subject))),
      ...[...imported].filter(isBelow),
    ]);
    const terms = termsOf([promise.text, ...tests.map(({ name = "" }) => name)].join(" "));

    const all: Candidate[] = [];
    for (const [label, file] of [...files].filter((each) => languageOf(each)?.faults).entries()) {
      const text = attempt(() => project.readText(file));
      if (typeof text !== "string") continue;
      for (const [index, site] of (await project.deriveAsync("sites", file, () => sitesIn(file, text))).entries()) {
        const named = imported.has(file) && names.has(site.name.split(/\.|::/).at(-1) ?? "");
        const score = Number(named) + 2 * similarity(terms, termsOf(site.name)) + Number(imported.has(file)) / 4;
        all.push({ file, text, site, mark: `${label} ${index}`, named, score });
      }
      await project.tick("Reading code", label, files.size);
    }
    return new Candidates(all);
  }

  get isEmpty(): boolean {
    return this.all.every(({ site }) => site.edits.length === 0);
  }

  /** The files, each made to note in `log` which of its functions are entered. */
  async traced(log: string): Promise<Map<string, string>> {
    const edits = new Map<string, string>();
    for (const { file, text, mark } of this.all) {
      if (!edits.has(file)) edits.set(file, (await traced(file, text, log, mark.split(" ")[0] ?? "")) ?? text);
    }
    return edits;
  }

  /** Faults in the functions that a traced run entered, best first. With no log, in those that the tests name. */
  faults(log: string | undefined): Fault[] {
    const marks = new Set(log?.split("\n"));
    const chosen = this.all
      .filter(({ site, mark, named }) => site.edits.length > 0 && (log === undefined ? named : marks.has(mark)))
      .sort((a, b) => b.score - a.score)
      .slice(0, MAX_FUNCTIONS);
    const turns = chosen.flatMap((each) => each.site.edits.map((edit, turn) => ({ ...each, edit, turn })));
    const rank = ({ edit, turn }: { edit: Edit; turn: number }): number => (edit.kind === "body" ? -1 : turn);
    return turns
      .sort((a, b) => rank(a) - rank(b))
      .slice(0, MAX_FAULTS)
      .map(({ file, text, edit: { line, says, start, end, replace } }) => ({
        survivor: { file, line, edit: says },
        text: text.slice(0, start) + replace + text.slice(end),
      }));
  }
}
