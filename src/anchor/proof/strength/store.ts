// What `challenge` found. Like test results, it is local, and holds only while all that it depends on is unchanged.

import type { InputKey } from "../../../../schemas/results.js";
import {
  type Finding,
  STRENGTHS_VERSION,
  type StoredFinding,
  type Strengths,
  strengths,
} from "../../../../schemas/strengths.js";
import type { Project } from "../../../disk/project.js";
import { MEGABYTE } from "../../../disk/reader.js";
import { ensureLocalFolder, localFolder } from "../../../project/local.js";
import { attempt, Failure } from "../../../text/failure.js";
import { shortHash } from "../../../text/hash.js";
import { parseJson } from "../../../text/json.js";
import { childOf } from "../../../text/paths.js";
import { printTestRef, type TestRef } from "../../promises/bindings.js";
import type { Promised, Subject } from "../../promises/subject.js";
import { configuredIds } from "../../runs/commands.js";
import { keysOf, resultsOf } from "../../runs/store.js";
import { Freshness } from "../freshness.js";
import { keyOf } from "../inputs/key.js";
import type { WrittenFault } from "./faults.js";

const LIMIT = 200 * MEGABYTE;
const NONE: Strengths = { version: STRENGTHS_VERSION, findings: {}, uses: {} };

/** A promise, with all that a challenge of it is about. */
export interface Claim {
  subject: Subject;
  promise: Promised;
  tests: TestRef[];
  faults: WrittenFault[];
}

/** What a finding will depend on, as the project is now. */
export interface Inputs extends Pick<StoredFinding, "use" | "assumed" | "digest"> {
  keys: InputKey[];
}

const pathOf = (project: Project): string => childOf(localFolder(project), "strengths.json");
const nameOf = ({ subject, promise }: Claim): string =>
  `${subject.name} ${subject.spec ? "" : promise.key}${promise.wording}`;

/** The finding for a promise, if there is one for the code and tests as they are now. */
export async function findingOf(project: Project, claim: Claim): Promise<Finding | undefined> {
  const { findings, uses } = load(project);
  if (!Object.hasOwn(findings, nameOf(claim))) return undefined;
  const { use, assumed, digest, ...finding } = findings[nameOf(claim)] as StoredFinding;
  return digest === (await digestOf(project, claim, { use, assumed, keys: uses[use] ?? [] })) ? finding : undefined;
}

/** What `verify` saw the tests use, where that still holds. Otherwise, all that they could use. */
export async function inputsOf(project: Project, claim: Claim): Promise<Inputs> {
  const freshness = Freshness.of(project);
  const keys = new Set<InputKey>();
  let assumed = false;
  for (const file of new Set(claim.tests.map((test) => test.file))) {
    const last = resultsOf(freshness.results, file).at(-1);
    const seen = last && freshness.basisOf(last) === "observed" && (await freshness.holds(last, claim.subject));
    for (const key of seen ? keysOf(freshness.results, last.use) : [keyOf("test", file)]) keys.add(key);
    assumed ||= !seen;
  }
  const inputs = { use: shortHash([...keys].sort().join("\n")), assumed, keys: [...keys] };
  return { ...inputs, digest: await digestOf(project, claim, inputs) };
}

/** The one key in the graph for all of some inputs. */
export function keyOfInputs(project: Project, { use, keys }: Pick<Inputs, "use" | "keys">): InputKey {
  return Freshness.of(project).dependencies.all(`strength ${use}`, () => keys);
}

async function digestOf(
  project: Project,
  { subject, tests, faults }: Claim,
  inputs: Omit<Inputs, "digest">,
): Promise<string> {
  const { dependencies } = Freshness.of(project);
  const keys = [
    keyOfInputs(project, inputs),
    ...(inputs.assumed ? [dependencies.governed(subject)] : []),
    ...faults.map(({ file }) => keyOf("loaded", file)),
  ];
  const digests: string[] = [];
  for (const key of keys) digests.push(await dependencies.graph.digest(key));
  return shortHash(JSON.stringify([tests.map(printTestRef).sort(), faults, [...configuredIds(project)], digests]));
}

export async function keepFinding(
  project: Project,
  claim: Claim,
  { keys, ...inputs }: Inputs,
  finding: Finding,
): Promise<void> {
  await ensureLocalFolder(project);
  await project.withLock(pathOf(project), async () => {
    const before = load(project);
    const { subject } = claim;
    const current = new Set(subject.promises.map((promise) => nameOf({ ...claim, promise })));
    const others = Object.entries(before.findings).filter(
      ([name]) => current.has(name) || !name.startsWith(`${subject.name} `),
    );
    const findings = { ...Object.fromEntries(others), [nameOf(claim)]: { ...finding, ...inputs } };
    const all = { ...before.uses, [inputs.use]: keys };
    const uses = Object.fromEntries(Object.values(findings).map(({ use }) => [use, all[use] ?? []]));
    await project.write(pathOf(project), JSON.stringify({ version: STRENGTHS_VERSION, findings, uses }));
  });
}

/** A damaged file counts as none, since a challenge gives it back. */
function load(project: Project): Strengths {
  const parse = (bytes: Buffer): Strengths => strengths.safeParse(parseJson(bytes.toString())).data ?? NONE;
  const loaded =
    project.isFile(pathOf(project)) && attempt(() => project.derive("strengths", pathOf(project), parse, LIMIT));
  return !loaded || loaded instanceof Failure ? NONE : loaded;
}
