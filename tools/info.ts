import * as z from "zod";
import { packageVersion } from "../src/disk/installation.js";
import { type BrainState, brainState, type Check, outdatedFiles, runChecks } from "../src/install/health.js";
import { commandFor, findLaunch } from "../src/install/launch.js";
import { prepare } from "../src/install/setup.js";
import { attempt, Failure } from "../src/text/failure.js";
import { call, defineTool, type NextCall } from "./define.js";

export interface InfoData {
  serverVersion: string;
  root: string;
  cli: string;
  bundle?: string;
  frameworks: string[];
  outdated: string[];
  brain: BrainState;
  warnings: string[];
  next?: NextCall[];
  overall_status?: "pass" | "fail";
  checks?: Check[];
}

export const info = defineTool({
  name: "aide_info",
  description: "Show the version, root, brain and outdated files.",
  returns: [
    "`serverVersion`, `root`, `cli` (the command that runs this installation), `bundle` (its content hash), `frameworks` (those set up), `outdated[]` (files that an upgrade would change) and `brain{status,path}`, where `status` is `ok`, `none` or `missing`.",
    "With `doctor: true`, also `overall_status` (`pass` or `fail`) and `checks[{id,label,status,critical,diagnostic,fix_command}]`, each `ok`, `warn` or `fail`.",
  ].join("\n\n"),
  readOnly: true,
  input: z.object({ doctor: z.boolean().optional().describe("Check the set-up, with fixes") }),
  narrowedBy: ["doctor"],
  async run({ doctor }, project): Promise<InfoData> {
    const setup = attempt(() => prepare(project, "upgrade"));
    const sound = setup instanceof Failure ? undefined : setup;
    const data = {
      serverVersion: packageVersion(),
      root: project.root,
      cli: commandFor(findLaunch(project)),
      bundle: sound?.bundle.hash,
      frameworks: sound?.record?.hosts ?? [],
      outdated: sound ? outdatedFiles(sound) : [],
      brain: brainState(project),
      warnings: setup instanceof Failure ? [`${setup.message} ${setup.hint}`] : [],
    };
    if (doctor) {
      const checks = runChecks(project, setup);
      const failed = checks.some((check) => check.critical && check.status === "fail");
      return { ...data, overall_status: failed ? "fail" : "pass", checks };
    }
    const setUp = data.outdated.length > 0 ? [call("aide_upgrade")] : sound && !sound.record ? [call("aide_init")] : [];
    return { ...data, next: [...setUp, call("aide_info", { doctor: true })] };
  },
  passes: (data) => data.overall_status !== "fail",
});
