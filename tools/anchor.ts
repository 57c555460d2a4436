import * as z from "zod";
import type { PromiseDiff } from "../src/anchor/diff/diff.js";
import { governsOf } from "../src/anchor/drift/territory.js";
import { accept, type BindRequest, bind, bindAll, seal, unbind } from "../src/anchor/locks/edits.js";
import { orphansOf } from "../src/anchor/promises/orphans.js";
import {
  allSubjects,
  lockOf,
  packSubject,
  type Subject,
  specSubject,
  unreadablePart,
} from "../src/anchor/promises/subject.js";
import { suggest } from "../src/anchor/promises/suggest/suggest.js";
import { suggestForProject } from "../src/anchor/promises/suggest/whole-project.js";
import { type Assessment, assess, assessPromises, tally } from "../src/anchor/proof/assess.js";
import { addFault, dropFault } from "../src/anchor/proof/strength/fault-edits.js";
import { recordReports } from "../src/anchor/runs/record.js";
import type { Project } from "../src/disk/project.js";
import { Failure } from "../src/text/failure.js";
import { specNamedBy } from "../src/tree/modules.js";
import { shortAnswer } from "./anchor-short.js";
import { suggestionPages } from "./anchor-suggestions.js";
import { call, defineTool, firstFew, type NextCall, need } from "./define.js";

const texts = z.array(z.string().min(1).max(4000)).max(1000);
const edit = { find: z.string().min(1).max(4000), replace: z.string().max(4000) };
const binding = z.strictObject({
  spec: z.string().optional(),
  pack: z.string().optional(),
  promise: z.string(),
  tests: texts.optional(),
  fault: z.strictObject({ file: z.string(), ...edit }).optional(),
});

export const anchor = defineTool({
  name: "aide_anchor",
  description:
    "Tie promises to tests. With spec or pack alone: their proofs and drift. `intentree verify` runs the tests.",
  returns: `
| Call | Data |
|---|---|
| \`()\` | \`proofs{proven,total}\`, and the first \`subjects[{spec or pack,proven,total}]\` |
| \`(spec)\`, \`(pack)\` | \`drift{state,changes[{kind,change,name,path?,unreadable?}]}\`, \`promises[{id,text,proof,basis?,tests,detail?,failedLast?,accepted?,strength,survived?[{file,line,edit}],strengthDetail?,faults?[{file,find,replace,line?,lost?}]}]\`, \`proofs\` |
| \`bind\`, \`unbind\`, \`accept\`, \`seal\`, \`fault\` | the same, after the change, with \`warnings\` |
| the same, with \`short: true\` | \`changed[{id,proof,tests,faults}]\` with two counts, for the promises that the call named; \`proofs\`, \`drift{state}\`, any \`next_step\`, \`warnings\` |
| \`suggest\` | \`suggestions[{promise,text,tests[{test,score}]}]\`, \`unclaimed\` |
| \`suggest\` with no spec or pack | \`unbound\`, \`total\`, \`suggestions[{spec or pack,promise,text,tests}]\` with the surest first, and in \`next\` the \`bind\` call for that page |
| \`bind\` whose \`bindings\` name their own spec or pack | \`bound\`, and for those specs and packs \`proofs\`, \`subjects\` and \`warnings\` |
| \`diff\` | \`base\`, \`weakening\` (a count), \`changes[{spec,pack?,promise?,change,weakens,message,text?,path,line,before?,after?}]\` |
| \`record\` | \`reports\`, the counts \`tests\`, \`passed\`, \`failed\`, \`skipped\` and \`recorded\`, \`warnings\`, \`caveats\` |

\`spec\` is a spec file or its folder, and \`pack\` an artifact's name. See [anchoring](anchoring.md) and [the promise diff](gate.md).`,
  readOnly: false,
  destructive: true,
  input: z.object({
    operation: z
      .enum(["bind", "unbind", "suggest", "record", "seal", "accept", "diff", "fault"])
      .optional()
      .describe("Omit for help"),
    spec: z.string().optional().describe("A spec or its folder"),
    pack: z.string().optional().describe("An artifact"),
    promise: z.string().optional().describe("As in desired[0]"),
    tests: texts.optional().describe("path::test name, or a whole file"),
    bindings: z.array(binding).min(1).max(10_000).optional().describe("To bind many: all or none"),
    reports: texts.optional().describe("Test reports: paths or globs"),
    governs: texts.optional().describe("Code globs, for a spec kept apart"),
    file: z.string().optional().describe("fault: the code to edit"),
    find: edit.find.optional().describe("Text found once in file"),
    replace: edit.replace.optional().describe("Text that breaks the promise"),
    base: z.string().optional().describe("diff: a git ref; default HEAD"),
    note: z.string().trim().min(1).max(4000).optional().describe("seal, accept: why"),
    short: z.boolean().optional().describe("Answer with just what changed"),
  }),
  narrowedBy: ["operation"],
  positionals: ["operation", "spec", "promise", "tests"],
  operations: {
    bind: "spec|pack, promise, tests, governs?: add tests; with no tests, confirm a reworded promise. Or bindings[{spec|pack?,promise,tests,fault?{file,find,replace}}]",
    unbind: "spec|pack, promise, tests?: remove these tests, or all; with find, that written fault instead",
    suggest:
      "spec|pack?: likely tests per unbound promise, and tests that serve none; for the whole project, a ready bind call",
    record: "reports: take in JUnit XML, or Go, Jest, RSpec or Cargo output",
    seal: "spec|pack, note, governs?: record the state that was just reviewed",
    accept: "spec|pack, promise, note: a known deviation, shown but not gating",
    fault: "spec|pack, promise, file, find, replace: an edit that its tests must catch; `intentree challenge` tries it",
    diff: "base?, spec|pack?: what the changes since a git ref do to promises, those that weaken first",
  },
  async run(
    { operation, spec, pack, promise, tests, bindings, reports, governs, file, find, replace, base, note, short },
    project,
  ) {
    if (operation === "record")
      return recordReports(project, need(reports?.length ? reports : undefined, "reports", operation));
    if (operation === "diff") return diffOf(project, base, pack ?? (spec && specNamedBy(project, spec).path));
    if (bindings && (operation !== "bind" || promise !== undefined || tests !== undefined)) {
      const hint = "Pass operation bind, with either bindings or promise and tests.";
      throw new Failure("validation_error", "bindings does not go with the other parameters.", hint);
    }
    if (bindings?.some(isNamed)) return bindAcross(project, bindings, { spec, pack }, governs);
    if (!operation && !isNamed({ spec, pack })) return overview(project, await allSubjects(project));
    if (operation === "suggest" && !isNamed({ spec, pack })) return suggestionPages(await suggestForProject(project));
    const subject = await subjectNamed(project, { spec, pack }, operation ?? "");
    if (operation === "suggest") return { ...nameOf(subject), ...(await suggest(project, subject)) };

    const id = (): string => need(promise, "promise", operation ?? "");
    const edits = {
      bind: () =>
        bindings
          ? bindAll(
              project,
              bindings.map((each) => ({ ...each, subject })),
              governs,
            )
          : bind(project, subject, id(), tests, governs),
      unbind: () =>
        find === undefined ? unbind(project, subject, id(), tests) : dropFault(project, subject, id(), find, file),
      fault: () =>
        addFault(project, subject, id(), {
          file: need(file, "file", "fault"),
          find: need(find, "find", "fault"),
          replace: need(replace, "replace", "fault"),
        }),
      accept: () => accept(project, subject, id(), need(note, "note", "accept")),
      seal: () => seal(project, subject, note ?? "", governs),
    };
    const warnings = [...(operation ? await edits[operation]() : []), ...lockWarnings(project, subject)];
    const assessment = await assess(project, subject);
    if (operation === "seal") warnings.push(...brokenWarnings(assessment));
    if (short && operation) {
      const named = (bindings ?? [{ promise }]).flatMap((each) => (operation === "seal" ? [] : (each.promise ?? [])));
      return { ...nameOf(subject), ...shortAnswer(subject, assessment, named), warnings };
    }
    const globs = governsOf(lockOf(project, subject));
    const next = operation ? undefined : nextFor(subject, assessment);
    return {
      ...nameOf(subject),
      ...assessment,
      proofs: tally(assessment.promises),
      governs: globs.length > 0 ? globs : undefined,
      warnings,
      next,
    };
  },
});

type Named = { spec?: string; pack?: string };

function nameOf({ spec, name }: Subject): Named {
  return spec ? { spec: name } : { pack: name };
}

function isNamed({ spec, pack }: Named): boolean {
  return spec !== undefined || pack !== undefined;
}

async function subjectNamed(project: Project, { spec, pack }: Named, operation: string): Promise<Subject> {
  if (spec !== undefined && pack !== undefined)
    throw new Failure("validation_error", "Both spec and pack were given.", "Pass one of them.");
  if (pack !== undefined) return packSubject(project, pack);
  return specSubject(project, specNamedBy(project, need(spec, "spec or pack", operation)));
}

/** An entry that names no spec or pack is about the call's own. */
async function bindAcross(
  project: Project,
  bindings: z.infer<typeof binding>[],
  fallback: Named,
  governs: string[] | undefined,
): Promise<Overview & { bound: number; warnings: string[] }> {
  const subjects = new Map<string, Subject>();
  const requests: BindRequest[] = [];
  for (const each of bindings) {
    const named = isNamed(each) ? each : fallback;
    const found = await project.once(`subject ${JSON.stringify([named.spec, named.pack])}`, () =>
      subjectNamed(project, named, "bind"),
    );
    // A spec may be named by its folder in one entry, and by its file in another.
    const subject = subjects.get(found.lockPath) ?? found;
    subjects.set(subject.lockPath, subject);
    requests.push({ ...each, subject });
  }
  if (governs && subjects.size > 1)
    throw new Failure("validation_error", "governs is about one spec.", "Pass it in a call for that spec alone.");
  const warnings = await bindAll(project, requests, governs);
  const summary = await overview(project, [...subjects.values()]);
  return { bound: requests.length, ...summary, warnings, next: [call("aide_status")] };
}

interface Overview {
  proofs: ReturnType<typeof tally>;
  subjects: (Named & ReturnType<typeof tally>)[];
  total: number;
  next: NextCall[];
}

async function overview(project: Project, all: readonly Subject[]): Promise<Overview> {
  const proofs = { proven: 0, total: 0 };
  const subjects = [];
  for (const subject of all) {
    const own = tally(await assessPromises(project, subject));
    proofs.proven += own.proven;
    proofs.total += own.total;
    subjects.push({ ...nameOf(subject), ...own });
  }
  const { spec, pack } = subjects.find((each) => each.proven < each.total) ?? {};
  const next = [(spec ?? pack) ? call("aide_anchor", { spec, pack }) : call("aide_status")];
  return { proofs, total: subjects.length, subjects: firstFew(subjects, 4000), next };
}

function lockWarnings(project: Project, subject: Subject): string[] {
  const unreadable = unreadablePart(project, subject);
  if (unreadable) return [unreadable];
  return orphansOf(project, subject).map(({ message }) => `${message} The next seal drops its binding.`);
}

function brokenWarnings({ promises }: Assessment): string[] {
  return promises
    .filter(
      ({ proof, failedLast, accepted }) => (proof === "failing" || proof === "missing" || failedLast) && !accepted,
    )
    .map(
      ({ id, proof, failedLast }) =>
        `${id} ${failedLast ? "failed when it last ran" : `is ${proof}`}. A seal records a review, and mends no promise.`,
    );
}

async function diffOf(project: Project, base: string | undefined, only: string | undefined): Promise<PromiseDiff> {
  const diff = await (await import("../src/anchor/diff/diff.js")).promiseDiff(project, base);
  const changes = diff.changes.filter(({ spec }) => spec === (only ?? spec));
  return { base: diff.base, weakening: changes.filter(({ weakens }) => weakens).length, changes };
}

function nextFor(subject: Subject, { promises }: Assessment): NextCall[] {
  const unbound = promises.some((promise) => promise.proof === "unbound");
  const narrowing = subject.spec ? { path: subject.name } : { pack: subject.name };
  return [unbound ? call("aide_anchor", { ...nameOf(subject), operation: "suggest" }) : call("aide_status", narrowing)];
}
