// What an agent does, in the terms of the bundle's text.

/** The orchestrator, or the agent whose file asks for the move. */
export type Role = "orchestrator" | "spec-writer" | "strategist" | "architect" | "implementor" | "qa";

export type Move =
  | { tool: string; input: Record<string, unknown>; shows?: string }
  | { command: string; shows?: string }
  /** Done with the host's own tools, and no call. With `from` it replaces that text, and without it the whole file. */
  | { file: string; from?: string; to: string }
  /** The orchestrator's last section: the strict gate, and a seal for each spec whose drift it reports. */
  | { endsGreen: true };

export interface Scenario {
  name: string;
  modules: string[];
  /** The most calls and bytes of answers that it may take. */
  limit: { calls?: number; bytes?: number };
  /** One entry for each turn of the orchestrator, and for each fresh agent. */
  turns: [Role, Move[]][];
}

/** `shows` is text that the answer must hold, as the agent goes by it. */
export function call(tool: string, input: Record<string, unknown>, shows?: string): Move {
  return { tool: `aide_${tool}`, input, shows };
}

export function work(path: string, operation?: string, shows?: string): Move {
  return call("work", { path, operation }, shows);
}

export function write(file: string, to: string): Move {
  return { file, to };
}

export function edit(file: string, from: string, to: string): Move {
  return { file, from, to };
}

/** An outcome, its test, and its fault. */
export type Proof = [promise: string, test: string, find: string, replace: string];

/** A module of the shop keeps its code and tests in two files that are named for it. */
export function filesOf(module: string): { code: string; tests: string } {
  const stem = `${module}/${module.split("/").at(-1)}`;
  return { code: `${stem}.js`, tests: `${stem}.test.js` };
}

export function bind(module: string, proofs: Proof[], shows?: string): Move {
  const { code, tests } = filesOf(module);
  const bindings = proofs.map(([promise, test, find, replace]) => ({
    promise,
    tests: [`${tests}::${test}`],
    fault: { file: code, find, replace },
  }));
  return call("anchor", { spec: module, operation: "bind", short: true, bindings }, shows);
}

export function prove(module: string): Move[] {
  return [{ command: "verify --stale" }, { command: `challenge ${module}`, shows: "guarded" }];
}

export function buildStep(path: string, item: number, edits: Move[], proofs: Proof[], then: string): [Role, Move[]] {
  const next = call("work", { path, operation: "next", item }, '"strategy"');
  const tick = call("work", { path, operation: "tick", item }, then);
  return ["implementor", [next, ...edits, bind(path, proofs), ...prove(path), tick]];
}

export function plan(plans: Record<string, string>, folder: string): [Role, Move[]] {
  const notes = ["coding-playbook", "structure/structure", "errors/errors", "testing/testing"];
  return [
    "architect",
    [
      ...Object.keys(plans).map((path) => call("read", { path, inherited: true })),
      ...notes.map((note) => call("read", { path: `brain:coding-playbook/${note}` })),
      call("inspect", { file: "src" }, "percentOf"),
      ...Object.entries(plans).map(([path, text]) => write(`${path}/plan.aide`, text)),
      call("validate", { path: folder }, '"ok":true'),
    ],
  ];
}

/** QA, and all that the orchestrator does after it. */
export function reviewAndFinish(modules: [string, ...string[]], folder: string): [Role, Move[]][] {
  const [first] = modules;
  const todo = `---\nintent: Review of the change.\nmisalignment: []\n---\n\n## Issues\n\n## Retro\n\nEach step named its edge cases, and no fault was found.\n`;
  const note = "QA found that each outcome holds.";
  return [
    [
      "qa",
      [
        ...modules.map((path) => call("read", { path, inherited: true })),
        { command: "verify" },
        ...modules.map((path) => ({ command: `challenge ${path}`, shows: "guarded" })),
        work(first, "summary", "none outside the declared scope"),
        ...modules.map((path) => write(`${path}/todo.aide`, todo)),
        call("validate", { path: folder }, '"ok":true'),
      ],
    ],
    [
      "orchestrator",
      [
        work(first, undefined, '"stage":"done"'),
        ...modules.map((spec) => call("anchor", { spec, operation: "seal", note, short: true }, "in-sync")),
        work(first, "summary", modules.at(-1)),
        ...modules.map((path) => work(path, "archive", '"warnings":[]')),
        { endsGreen: true },
      ],
    ],
  ];
}
