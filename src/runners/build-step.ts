import type { TestCommand } from "../../schemas/config.js";
import type { Project } from "../disk/project.js";
import { childOf, joinPath } from "../text/paths.js";
import { stepsOf, textsOf } from "./command-line.js";
import { Folder } from "./folder.js";
import { runnerOf, testScript } from "./javascript.js";
import { buildTargets, recipeLines, unreadLine } from "./makefile.js";
import { fansOut, stepsThroughScripts } from "./package-scripts.js";
import { runnerNamedBy } from "./runners.js";

const BUILDS_NOTHING =
  /^(cd|echo|export|set|rm|rimraf|del-cli|mkdir|mkdirp)\b|lint|\b(prettier|biome|standard|xo|tsd|knip|attw|svelte-check)\b|--noEmit|check/i;

/** These write all their output on every run, or can be traced through it. */
const COMPILERS = /^(npx |pnpm exec |yarn )?(tsc|tsup|tsdown|unbuild|rollup|esbuild|vite|webpack|babel|swc)\b/;

/** The steps that a command comes to, through the package's scripts and the Makefile's targets. */
export function stepsRunBy(project: Project, { command, cwd = "." }: TestCommand): string[] {
  const folder = new Folder(project, joinPath(cwd));
  return stepsThroughScripts(command, folder).flatMap((step) => {
    const words = textsOf(step);
    const recipes = words[0] === "make" ? words.slice(1).flatMap((target) => recipeLines(folder, target)) : [];
    return [[...words, ...step.redirections].join(" "), ...recipes];
  });
}

/** The steps of a command that may prepare something for its tests, as they are written, and the folder where they run. */
export function preparingSteps(
  project: Project,
  { command, cwd = "." }: TestCommand,
): { folder: string; steps: string[] } {
  const folder = new Folder(project, joinPath(cwd));
  const steps = stepsThroughScripts(command, folder).flatMap((step) => {
    const words = textsOf(step);
    const line = [...words, ...step.redirections].join(" ");
    const readsFile = /\$\(|`/.test(line) || step.redirections.some((each) => each.startsWith("<"));
    const isRunner = runnerOf(step) || fansOut(words) || runnerNamedBy(step);
    return readsFile || !(isRunner || BUILDS_NOTHING.test(line) || COMPILERS.test(line)) ? line : [];
  });
  return { folder: folder.path, steps };
}

/** A sentence that names the step which the project's own way of testing takes first, and this command does not. */
export function skippedBuild(project: Project, { command, cwd = "." }: TestCommand): string | undefined {
  const folder = new Folder(project, joinPath(cwd));
  const steps = stepsThroughScripts(command, folder);
  const lines = steps.map((step) => textsOf(step).join(" "));

  const script = steps.some(runnerOf) ? testScript(folder) : undefined;
  const before = script?.steps.slice(0, Math.max(script.steps.findIndex(runnerOf), 0)) ?? [];
  const skipped = before
    .map((step) => textsOf(step).join(" "))
    .find((line) => !BUILDS_NOTHING.test(line) && !lines.some((own) => own.endsWith(line)));
  if (skipped)
    return `\`${command}\` skips \`${skipped}\`, which ${childOf(folder.path, "package.json")} runs before its tests.`;

  if (!steps.some(runnerNamedBy)) return undefined;
  const made = stepsOf(command)
    .map(textsOf)
    .filter(([program]) => program === "make");
  const target = buildTargets(folder).find(
    (name) => !made.some((words) => words.includes(name) || words.includes("test")),
  );
  if (target) return `\`${command}\` skips \`make ${target}\`, which \`make test\` runs first.`;
  const unread = unreadLine(folder);
  return (
    unread && `\`make test\` runs \`${unread}\`, which only make can fill in. Check that \`${command}\` does the same.`
  );
}
