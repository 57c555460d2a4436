import { stringify } from "yaml";
import { loadConfig } from "../../project/config.js";
import { findRepository } from "../../project/repository.js";
import { detectRunners } from "../../runners/index.js";
import { commandFor } from "../launch.js";
import { getList, setSetting } from "../regions/json.js";
import { type Region, wholeFile } from "../regions/region.js";
import type { Setup } from "../setup.js";
import { gitHookTarget } from "./git-hook.js";
import type { Target } from "./target.js";

const WORKFLOW = ".github/workflows/intentree.yml";
const CLAUDE_SETTINGS = ".claude/settings.json";

const CLAUDE_HOOKS = [
  {
    hook: "read",
    event: "PostToolUse",
    matcher: "Read",
    note: "Gives the agent a file's outcomes when it first reads it.",
  },
  { hook: "stop", event: "Stop", matcher: undefined, note: "Reports broken promises when the agent stops." },
];

const INSTALL_BY_LOCK_FILE: [string, string][] = [
  ["pnpm-lock.yaml", "corepack enable && pnpm install --frozen-lockfile"],
  ["yarn.lock", "corepack enable && yarn install --frozen-lockfile"],
  ["package-lock.json", "npm ci"],
  ["package.json", "npm install"],
];

/** Without `--install-links`, a global install from a git URL is a link to a clone that npm then deletes. */
const INSTALL_FROM_SOURCE =
  // biome-ignore lint/suspicious/noTemplateCurlyInString: GitHub and the shell fill these in.
  'npm install --global --install-links "${SOURCE:?Set the repository variable INTENTREE_SOURCE}"';
// biome-ignore lint/suspicious/noTemplateCurlyInString: as above.
const SOURCE_VARIABLE = "\n        env:\n          SOURCE: ${{ vars.INTENTREE_SOURCE }}";

export function hookTargets(setup: Setup): Target[] {
  const forClaude = setup.hosts.some((host) => host.id === "claude") ? claudeHookTargets(setup) : [];
  const hasTests = loadConfig(setup.project).config.tests.length > 0 || detectRunners(setup.project).length > 0;
  return [gitHookTarget(setup, hasTests), workflowTarget(setup, hasTests), ...forClaude];
}

function claudeHookTargets({ launch }: Setup): Target[] {
  return CLAUDE_HOOKS.map(({ hook, event, matcher, note }) => ({
    kind: "tracked",
    name: `${hook} hook`,
    path: CLAUDE_SETTINGS,
    key: `${CLAUDE_SETTINGS}#${hook}`,
    region: claudeHook(hook, event, matcher),
    content: `${commandFor(launch, "CLAUDE_PROJECT_DIR")} hook ${hook}`,
    mergeable: false,
    note,
  }));
}

/** The command of our hook, wherever it stands among the user's own for that event. */
function claudeHook(hook: string, event: string, matcher: string | undefined): Region {
  const find = (file: string): { at: (string | number)[]; command: string } | undefined => {
    for (const [group, entry] of getList(file, ["hooks", event]).entries()) {
      const handlers = (entry as { hooks?: unknown } | null)?.hooks;
      for (const [index, handler] of (Array.isArray(handlers) ? handlers : []).entries()) {
        const command = String(handler?.command);
        if (command.includes("intentree") && command.includes(` hook ${hook}`)) {
          return { at: ["hooks", event, group, "hooks", index, "command"], command };
        }
      }
    }
    return undefined;
  };
  return {
    read: (file) => find(file)?.command,
    write(file, content) {
      const command = content.trimEnd();
      const found = find(file);
      if (found) return setSetting(file, found.at, command);
      return setSetting(file, ["hooks", event, -1], { matcher, hooks: [{ type: "command", command }] });
    },
  };
}

function workflowTarget({ project, bundle, launch }: Setup, hasTests: boolean): Target {
  const place = { name: "workflow", path: WORKFLOW };
  if ((findRepository(project.root)?.workTree ?? project.root) !== project.root) {
    const note = "GitHub reads workflows at the top of the repository only. Add verify and check to one there.";
    return { kind: "manual", ...place, note };
  }
  const isDependency = launch.kind === "dependency";
  const cli = commandFor(isDependency ? launch : { kind: "path" });
  const steps: Record<string, string | undefined> = {
    dependencies: INSTALL_BY_LOCK_FILE.find(([file]) => project.isFile(file))?.[1],
    install: isDependency ? undefined : stringify(INSTALL_FROM_SOURCE, { lineWidth: 0 }).trimEnd() + SOURCE_VARIABLE,
    verify: hasTests ? `${cli} verify` : undefined,
    check: `${cli} check --format github`,
  };
  const content = bundle.workflow.replace(/^( *- run: )"\{\{(\w+)\}\}"\n/gm, (_, start: string, step: string) =>
    steps[step] ? `${start}${steps[step]}\n` : "",
  );
  const source = isDependency ? "" : " Set the repository variable INTENTREE_SOURCE to intentree's git URL or tarball.";
  const note = `Checks each pull request.${source}`;
  return { kind: "tracked", ...place, key: WORKFLOW, region: wholeFile, content, note };
}
