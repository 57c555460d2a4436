// Claude Code's hooks: an event arrives as JSON on stdin, and the answer, if any, leaves as JSON on stdout.
import { readFileSync } from "node:fs";
import { featuresGoverning } from "../../src/anchor/binding-features.js";
import { specsGoverning } from "../../src/anchor/binding-specs.js";
import { readCacheFile, saveCaches, writeCacheFile } from "../../src/project/cache.js";
import { attempt } from "../../src/project/errors.js";
import { shortHash } from "../../src/project/hash.js";
import { Project } from "../../src/project/project.js";
import { resolveRoot } from "../../src/project/root.js";
import { count } from "../../src/project/text.js";

/** The host turns anything over 10,000 characters into a file reference. */
const MAX_CONTEXT = 9000;
const MAX_BROKEN = 10;

interface HookEvent {
  session_id?: string;
  agent_id?: string;
  cwd?: string;
  hook_event_name?: string;
  tool_input?: { file_path?: string };
  stop_hook_active?: boolean;
}

/** A hook that fails would get in the agent's way on every step, so a fault is only noted on stderr. */
export async function runHook(name: "read" | "stop", root?: string): Promise<void> {
  try {
    const event = JSON.parse((!process.stdin.isTTY && readFileSync(0, "utf8").trim()) || "{}") as HookEvent;
    const project = new Project(resolveRoot({ given: root, cwd: event.cwd }));
    const answer = await (name === "read" ? onRead : onStop)(project, event);
    saveCaches(project.root);
    if (answer) process.stdout.write(`${JSON.stringify(answer)}\n`);
  } catch (error) {
    process.stderr.write(`intentree hook ${name}: ${(error as Error).message}\n`);
  }
}

/** It is worded as facts: a command in added context can trip a host's defence against injection. */
async function onRead(project: Project, event: HookEvent): Promise<object | undefined> {
  const given = event.tool_input?.file_path;
  const path = given && attempt(() => project.path(given));
  if (typeof path !== "string" || !path) return undefined;
  const specs = (await specsGoverning(project, path)).filter((spec) => spec.path !== path);
  const blocks = specs
    .filter((spec) => spec.outcomes.length > 0)
    .map((spec) => [`${spec.path}:`, ...spec.outcomes.map(({ id, text }) => `- ${id}: ${text}`)].join("\n"));
  const features = await featuresGoverning(project, path);
  if (features[0]) {
    const lines = features.map(({ id, text }) => `- ${id}: ${text}`);
    blocks.unshift([`The packs linked to ${features[0].pack}:`, ...lines].join("\n"));
  }
  if (blocks.length === 0 || alreadyTold(project, event, `${path}\n${blocks.join()}`)) return undefined;

  // The nearest specs say most about the file, so the farthest are the first to go.
  const shown = blocks.filter((_, at) => blocks.slice(at).join("\n").length <= MAX_CONTEXT);
  const rest =
    shown.length < blocks.length
      ? [
          `${count(blocks.length - shown.length, "more spec")} did not fit; aide_read with section "inherited" has them all.`,
        ]
      : [];
  const additionalContext = [
    `These outcomes bind ${path}. An undesired one is a failure that must not occur.`,
    ...shown,
    ...rest,
  ].join("\n");
  return { hookSpecificOutput: { hookEventName: event.hook_event_name ?? "PostToolUse", additionalContext } };
}

/** It speaks once: not while the agent is already answering it, and not again for the same broken promises. */
async function onStop(project: Project, event: HookEvent): Promise<object | undefined> {
  if (event.stop_hook_active) return undefined;
  const { projectStatus } = await import("../../src/status/status.js");
  const { describePromise, REMEDIES } = await import("../../src/status/tree-tiers.js");
  const { entries, specs } = await projectStatus(project);
  // An edit after a failure makes the proof stale, and is no sign that it is mended.
  const unmended = specs.flatMap(({ file: { path }, assessment }) =>
    assessment.promises
      .filter(({ failedLast, accepted }) => failedLast && accepted === undefined)
      .map((promise) => ({ path, promise: promise.id, message: describePromise(promise), fix: REMEDIES.stale })),
  );
  const broken = [...entries.filter((each) => each.tier === 1 && !each.accepted_drift), ...unmended];
  const lines = broken.slice(0, MAX_BROKEN).map(({ path, message, fix }) => `- ${path}: ${message} ${fix}`);
  // A stale promise names the files that changed, and one more edit is no news.
  const news = [
    ...unmended.map(({ path, promise }) => `${path} ${promise}`),
    ...lines.slice(0, broken.length - unmended.length),
  ];
  if (broken.length === 0 || alreadyTold(project, event, news.join())) return undefined;
  const rest = broken.length > MAX_BROKEN ? ["aide_status with tier 1 lists the rest."] : [];
  return {
    decision: "block",
    reason: [`intentree finds ${count(broken.length, "broken promise")}:`, ...lines, ...rest].join("\n"),
  };
}

/** Whether this agent has had this text in this session. Asking counts as telling. */
function alreadyTold(project: Project, { session_id, agent_id = "" }: HookEvent, text: string): boolean {
  if (!session_id) return false;
  const name = `${shortHash(project.root)}/sessions/${shortHash(session_id + agent_id)}`;
  const told = readCacheFile<string>(name);
  if (told.includes(shortHash(text))) return true;
  writeCacheFile(name, [...told, shortHash(text)]);
  return false;
}
