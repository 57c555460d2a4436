import type { AgentHook } from "../hosts/hooks.js";
import type { Host } from "../hosts/host.js";
import { commandFor, type Launch } from "../launch.js";
import { hookEntry } from "../regions/hook-entry.js";
import { wholeFile } from "../regions/region.js";
import type { Setup } from "../setup.js";
import type { Tracked } from "./target.js";

const PURPOSE: [AgentHook, string][] = [
  ["read", "Gives the agent a file's outcomes when it first reads it."],
  ["stop", "Reports promises that the agent's changes leave weakened, broken or stale."],
  ["start", "Notes what was there before the agent came."],
];

export function agentHookTargets({ hosts, launch }: Setup): Tracked[] {
  return hosts.flatMap((host) => targetsFor(host, launch));
}

function targetsFor({ hooks }: Host, launch: Launch): Tracked[] {
  const { path } = hooks;
  const cli = commandFor(launch, hooks.startsIn);
  const common = { kind: "tracked", path, launches: true } as const;
  if ("source" in hooks) {
    const note = "Runs the agent's read, stop and start hooks.";
    return [{ ...common, name: "hooks", key: path, region: wholeFile, content: hooks.source(cli), note }];
  }
  return PURPOSE.map(([hook, purpose], at) => ({
    ...common,
    name: `${hook} hook`,
    key: `${path}#${hook}`,
    region: hookEntry(hooks.list, hook, hooks.events[hook].event, hooks.events[hook].matcher),
    content: `${cli} hook ${hook}`,
    mergeable: false,
    whole: "agent's hooks",
    note: hooks.warning && at === PURPOSE.length - 1 ? `${purpose}\n${hooks.warning}` : purpose,
  }));
}
