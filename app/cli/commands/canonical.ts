// What only the CLI can do for canonical packs, since it runs a program: import from git, and distill with an agent.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MEGABYTE } from "../../../src/disk/reader.js";
import { isGitUrl } from "../../../src/git/url.js";
import { type Distilled, distill } from "../../../src/hub/canonical/distill.js";
import type { DistillTask } from "../../../src/hub/canonical/distill-task.js";
import { requireHub } from "../../../src/hub/layout.js";
import { findPackIn } from "../../../src/hub/transfer.js";
import { addressOf, remoteNames } from "../../../src/remote/address.js";
import { importPack } from "../../../src/remote/import.js";
import { withRemote } from "../../../src/remote/remote.js";
import { decodeText } from "../../../src/text/encoding.js";
import { attempt, Failure, systemCode } from "../../../src/text/failure.js";
import { childOf } from "../../../src/text/paths.js";
import { excerpt } from "../../../src/text/phrases.js";
import { parseYaml } from "../../../src/text/yaml.js";
import { succeeded } from "../../../tools/envelope.js";
import { EXIT, type Extension, type Invocation } from "../invocation.js";
import { print, printable } from "../terminal.js";
import { canonical as view } from "../views/hub.js";

const EXECUTOR_MINUTES = 30;

export const canonical: Extension = {
  options: [
    ["--executor <command>", "distill: a command that reads the task on stdin, and prints the draft"],
    ["--draft-file <file>", "distill: read the draft from this JSON or YAML file"],
    ["--ref <name>", "import from git: a branch to follow, or a tag or commit to pin"],
    ["--subdir <folder>", "import from a remote: the pack's folder there"],
  ],
  async run(invocation, tool) {
    const { executor, draftFile } = invocation.flags as Record<string, string | undefined>;
    const input = { ...invocation.input };
    const drafts = [executor, draftFile, input.draft].filter((given) => given !== undefined).length;
    if (drafts > (input.operation === "distill" ? 1 : 0)) {
      const message = "Only distill takes --executor, --draft-file or --draft, and only one of them.";
      throw new Failure("validation_error", message, "See intentree canonical --help.");
    }
    if (executor !== undefined) return distillWith(invocation, tool, executor);
    if (draftFile !== undefined) input.draft = draftIn(readDraftFile(draftFile), draftFile);

    if (input.operation === "import") {
      // In `import <source>`, the source stands where other operations have the concept.
      if (input.from === undefined) [input.from, input.concept] = [input.concept, undefined];
      if (typeof input.from === "string" && isRemote(invocation, input.from))
        return importFromRemote(invocation, input);
      if (typeof input.from === "string") input.from = invocation.typedPath(input.from);
    }
    return invocation.show(tool, input);
  },
};

function show(invocation: Invocation, data: object): number {
  print(invocation.json ? JSON.stringify(succeeded(data)) : view(printable(data), invocation.input));
  return EXIT.success;
}

/** All but a folder of the project, which the tool itself can read. */
function isRemote(invocation: Invocation, from: string): boolean {
  const project = invocation.project();
  const path = isGitUrl(from) ? undefined : attempt(() => project.path(invocation.typedPath(from)));
  if (path === undefined || path instanceof Failure) return true;
  const isRepository =
    project.isFile(childOf(path, "HEAD")) || (invocation.flags.ref ?? invocation.flags.subdir) !== undefined;
  return project.stat(path) ? isRepository : remoteNames(project).includes(from);
}

async function importFromRemote(invocation: Invocation, input: Record<string, unknown>): Promise<number> {
  const project = invocation.project();
  requireHub(project);
  const { ref, subdir } = invocation.flags as Record<string, string | undefined>;
  const as = (input.as ?? input.concept) as string | undefined;
  const code = "not_found";
  const address = addressOf(project, String(input.from), { records: [], from: process.cwd(), code });
  const imported = await withRemote(project, address, { code, wantsRef: ref !== undefined }, async (remote) => {
    const tree = await remote.at(ref).catch((error: Failure) => {
      throw error.code === "bad_ref" ? new Failure(code, error.message, error.hint) : error;
    });
    const folder = subdir === undefined ? await findPackIn(tree.store, as) : tree.store.path(subdir);
    const chosen = tree.ref !== remote.branch;
    return importPack(project, { address, tree, folder, chosen }, { as, overwrite: input.overwrite === true });
  });
  return show(invocation, imported);
}

/** The executor gets one more try, and is told what was wrong with its first. */
async function distillWith(invocation: Invocation, tool: string, executor: string): Promise<number> {
  const { apply, ...asked } = invocation.input;
  const { pack, concept, mode } = asked as { pack: string; concept: string; mode?: string };
  const first = await invocation.call<DistillTask>(tool, asked);
  if (!first.success) return invocation.reject(first);
  const { task, instructions, draft_schema } = first.data;

  const tryOnce = async (previous_error?: string): Promise<Distilled & { draft_file?: string }> => {
    const project = invocation.project();
    const question = JSON.stringify({ instructions, ...task, draft_schema, previous_error });
    const draft = draftIn(execute(executor, question, project.root), "The executor's output");
    // Only the program is named: the rest of the command may hold a key, and this is saved in the hub.
    const program = executor.split(/\s+/).find((word) => word !== "" && !word.includes("=")) ?? "";
    const request = {
      pack,
      concept,
      mode,
      draft,
      apply: apply === true,
      executor: program.replace(/^.*[\\/]|["']/g, ""),
    };
    const result = await distill(project, request);
    if (result.applied) return result;
    // Asking again would give another draft than the one that was reviewed.
    const draft_file = join(mkdtempSync(join(tmpdir(), "intentree-draft-")), "draft.json");
    writeFileSync(draft_file, JSON.stringify(draft, null, 2));
    return { ...result, draft_file };
  };
  const result = await tryOnce().catch((error: unknown) => {
    const mendable = error instanceof Failure && ["distillation_failed", "id_not_in_matrix"].includes(error.code);
    if (!mendable) throw error;
    return tryOnce(`${error.message} ${error.hint}`);
  });
  return show(invocation, result);
}

function execute(command: string, input: string, cwd: string): string {
  const limits = { timeout: EXECUTOR_MINUTES * 60_000, maxBuffer: 8 * MEGABYTE };
  const { error, status, stdout } = spawnSync(command, {
    ...limits,
    cwd,
    input,
    shell: true,
    encoding: "utf8",
    stdio: ["pipe", "pipe", "inherit"],
  });
  if (status === 0) return stdout;
  const cause = error && systemCode(error) !== "EPIPE" ? `was stopped (${systemCode(error)})` : `exited with ${status}`;
  throw new Failure("distillation_failed", `The executor ${cause}.`, "Check that the command runs on its own.");
}

function readDraftFile(path: string): string {
  try {
    return decodeText(readFileSync(path), path);
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure("not_found", `${path} cannot be read (${systemCode(error)}).`, "Check the path.");
  }
}

/** Agents wrap their answer in talk, in a code fence, or in the `result` of their own JSON. */
function draftIn(text: string, origin: string): unknown {
  const fenced = text.split(/^```.*$/m).filter((_part, at) => at % 2 === 1);
  for (const candidate of [text, ...fenced.reverse(), text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1)]) {
    const value = attempt(() => parseYaml(candidate, origin).value);
    if (typeof value !== "object" || value === null || value instanceof Failure) continue;
    if ("matrix" in value || "schema" in value) return value;
    if ("result" in value && typeof value.result === "string") return draftIn(value.result, origin);
  }
  const hint = "A draft is one JSON or YAML object. distill with no draft gives its schema.";
  throw new Failure("distillation_failed", `${origin} holds no draft: ${excerpt(text, 200) || "it is empty."}`, hint);
}
