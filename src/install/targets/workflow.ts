import { stringify } from "yaml";
import { isIgnored } from "../../disk/walk/listing.js";
import { loadConfig } from "../../project/config.js";
import { detectRunners } from "../../runners/index.js";
import { childOf, foldersDownTo } from "../../text/paths.js";
import { type Checkout, checkoutOf } from "../checkout.js";
import { commandFor, shellLine } from "../launch.js";
import { wholeFile } from "../regions/region.js";
import type { Setup } from "../setup.js";
import type { Target } from "./target.js";

const WORKFLOW = ".github/workflows/intentree.yml";
/** GitHub reads workflows at the top of the repository only. A project below it gets a file to copy there. */
const TO_COPY = ".aide/workflow.yml";

const INSTALL_BY_LOCK_FILE: [file: string, locked: string, unlocked: string][] = [
  ["pnpm-lock.yaml", "corepack enable && pnpm install --frozen-lockfile", "corepack enable && pnpm install"],
  ["yarn.lock", "corepack enable && yarn install --frozen-lockfile", "corepack enable && yarn install --no-immutable"],
  ["package-lock.json", "npm ci", "npm install"],
];

/**
 * npm 12 refuses a git or tarball URL unless it is allowed. Without `--install-links`, earlier versions install a git URL
 * as a link to a clone that they then delete.
 */
const INSTALL_FROM_SOURCE =
  // biome-ignore lint/suspicious/noTemplateCurlyInString: GitHub and the shell fill these in.
  'npm install --global --install-links --allow-git=root --allow-remote=root "${SOURCE:?Set the repository variable INTENTREE_SOURCE}"';
// biome-ignore lint/suspicious/noTemplateCurlyInString: as above.
const SOURCE_VARIABLE = "\n        env:\n          SOURCE: ${{ vars.INTENTREE_SOURCE }}";

export function workflowTarget({ project, bundle, launch }: Setup): Target {
  const checkout = checkoutOf(project);
  const { prefix } = checkout;
  const hasTests = loadConfig(project).config.tests.length > 0 || detectRunners(project).length > 0;
  const isDependency = launch.kind === "dependency";
  const cli = commandFor(isDependency ? launch : { kind: "path" });
  const steps: Record<string, string | undefined> = {
    dependencies: dependenciesStep(checkout),
    install: isDependency ? undefined : scalar(INSTALL_FROM_SOURCE) + SOURCE_VARIABLE,
    verify: hasTests ? `${cli} verify` : undefined,
  };
  const content = bundle.workflow
    .replaceAll("{{cli}}", cli)
    .replace(/^( *- run: )"\{\{(\w+)\}\}"\n/gm, (_, start: string, step: string) =>
      steps[step] ? `${start}${steps[step]}\n` : "",
    )
    .replace(/^ {2}check:\n/m, (job) => job + jobSettings(prefix));

  const path = prefix === "." ? WORKFLOW : TO_COPY;
  const copy = [childOf(prefix, TO_COPY), `.github/workflows/intentree-${prefix.replace(/[^\p{L}\d]+/gu, "-")}.yml`];
  const note = [
    "Fails a pull request that breaks a promise, or that weakens one without the label promises-changed.",
    ...(isDependency ? [] : ["Set the repository variable INTENTREE_SOURCE to intentree's git URL or tarball."]),
    ...(prefix === "."
      ? []
      : [
          "GitHub reads workflows at the top of the repository only. Run there:",
          `  mkdir -p .github/workflows && ${shellLine(["cp", ...copy])}`,
        ]),
  ].join("\n");
  return { kind: "tracked", name: "workflow", path, key: path, region: wholeFile, content, note };
}

/** The job is named for its project, because a required check is chosen by that name alone. */
function jobSettings(prefix: string): string {
  if (prefix === ".") return "";
  const settings = { name: `check ${prefix}`, defaults: { run: { "working-directory": prefix } } };
  return stringify(settings, { lineWidth: 0 }).replace(/^(?=.)/gm, "    ");
}

/** A package of a workspace is installed from the nearest folder above it that has a lock file. */
function dependenciesStep({ top, prefix }: Checkout): string | undefined {
  for (const folder of foldersDownTo(prefix).toReversed()) {
    const [lock = "", locked, unlocked] =
      INSTALL_BY_LOCK_FILE.find(([file]) => top.isFile(childOf(folder, file))) ?? [];
    // A lock file that git ignores is not in the clone.
    const command = locked && isIgnored(top, childOf(folder, lock)) ? unlocked : locked;
    if (command) return folder === prefix ? command : `${command}\n        working-directory: ${scalar(folder)}`;
  }
  return top.isFile(childOf(prefix, "package.json")) ? "npm install" : undefined;
}

function scalar(text: string): string {
  return stringify(text, { lineWidth: 0 }).trimEnd();
}
