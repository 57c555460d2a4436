import type { InstallRecord } from "../../schemas/install.js";
import type { Project } from "../disk/project.js";
import { type Bundle, readBundle } from "./bundle.js";
import type { Host } from "./hosts/host.js";
import { detectHosts, hosts, namedHosts } from "./hosts/index.js";
import { findLaunch, type Launch } from "./launch.js";
import { readRecord } from "./record.js";

/** Init only adds what is absent. Upgrade also changes what is there. */
export type Mode = "init" | "upgrade";

/** What is to be installed, where and for whom. */
export interface Setup {
  project: Project;
  mode: Mode;
  bundle: Bundle;
  hosts: Host[];
  launch: Launch;
  record: InstallRecord | undefined;
}

/** The hosts as the tools report them. `framework` is the first. */
export function hostsOf(setup: Setup): { framework: string; frameworks: string[] } {
  const frameworks = setup.hosts.map((host) => host.id);
  return { framework: frameworks[0] ?? "", frameworks };
}

export function prepare(project: Project, mode: Mode, framework?: string): Setup {
  const record = readRecord(project);
  const installed = hosts.filter((host) => record?.hosts.includes(host.id));
  // An upgrade keeps to the hosts that were set up, whatever else has left its mark since.
  const found = mode === "upgrade" && installed.length > 0 ? installed : detectHosts(project, record?.hosts ?? []);
  const chosen = framework === undefined ? found : namedHosts(framework);
  return { project, mode, bundle: readBundle(), hosts: chosen, launch: findLaunch(project), record };
}
