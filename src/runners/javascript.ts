// A package's own test script holds its build step, flags and environment, so it is run and never replaced.
import { strings, table } from "../code/resolvers/resolver.js";
import { hasFlag, type Step, stepsOf, textsOf } from "./command-line.js";
import type { Folder } from "./folder.js";
import { jest, readJestJson } from "./jest.js";
import { mocha } from "./mocha.js";
import { nodeTest } from "./node-test.js";
import { fansOut, membersOf, packageManager, scriptOf, stepsThroughScripts } from "./package-scripts.js";
import type { Found, Runner, ScriptRunner } from "./runner.js";
import { vitest } from "./vitest.js";

const SCRIPT_RUNNERS = [vitest, jest, mocha, nodeTest];
const TEST_SCRIPTS = ["test", "test:unit", "test:run", "test:ci", "tests", "unit"];
const RUNNER_SETTINGS = /^(vite(st)?\.(config|workspace|projects)\.|jest\.config\.|\.mocharc\.)/;

export function runnerOf(step: Step): ScriptRunner | undefined {
  return SCRIPT_RUNNERS.find((runner) => runner.startedBy(textsOf(step)));
}

/** The first script that leads to a runner, else `test`. */
export function testScript(folder: Folder): { name: string; text: string; steps: Step[] } | undefined {
  const scripts = TEST_SCRIPTS.flatMap((name) => {
    const text = scriptOf(folder, name);
    return text ? { name, text, steps: stepsThroughScripts(`npm run ${name}`, folder) } : [];
  });
  const leadsToTests = (step: Step): boolean => !!runnerOf(step) || fansOut(textsOf(step));
  return scripts.find(({ steps }) => steps.some(leadsToTests)) ?? scripts.find(({ name }) => name === "test");
}

function scriptCommand(folder: Folder, name: string, flags: string[] = []): string {
  const manager = packageManager(folder);
  // Without `run`, pnpm takes `--reporter` for its own.
  if (manager !== "npm") return [manager, "run", name, ...flags].join(" ");
  return [name === "test" ? "npm test" : `npm run ${name}`, ...(flags.length > 0 ? ["--", ...flags] : [])].join(" ");
}

function withReporterAdded(runner: string, folder: Folder, command: string): Found {
  return { runner, folder, command, report: `${folder.report("js")}/*.report`, addReporter: true };
}

function execIn(folder: Folder): string {
  return { npm: "npx", pnpm: "pnpm exec", yarn: "yarn" }[packageManager(folder)];
}

function proposeFor(folder: Folder): Found | undefined {
  const script = testScript(folder);
  const runs = script?.steps.filter(runnerOf) ?? [];
  const runners = [...new Set(runs.flatMap((step) => runnerOf(step) ?? []))];
  if (script && runs.length > 0) {
    const last = stepsOf(script.text).at(-1);
    const words = last ? textsOf(last) : [];
    // Flags after the script reach only its last step.
    const takesFlags =
      runs.length === 1 &&
      last?.end === script.text.trimEnd().length &&
      runnerOf(last) &&
      !words.includes("--") &&
      !script.steps.some((step) => textsOf(step)[0] === "cd" || (fansOut(textsOf(step)) && step === runs[0]));
    const name = runners.map((runner) => runner.name).join(" and ");
    const own = takesFlags && !testsMembers(script.steps) ? runners[0]?.reporting?.(words, folder) : undefined;
    if (own)
      return { runner: name, folder, command: scriptCommand(folder, script.name, own.flags), report: own.report };
    return withReporterAdded(name, folder, scriptCommand(folder, script.name));
  }
  for (const runner of SCRIPT_RUNNERS) {
    const command = runner.direct(folder, execIn(folder));
    if (!command) continue;
    // A script of the project's own may start the runner out of our sight. `node test.js` starts none.
    if (script && (runner !== nodeTest || mayStartNodeTest(script.steps, folder)))
      return withReporterAdded(runner.name, folder, scriptCommand(folder, script.name));
    const before = scriptOf(folder, "pretest") ? `${scriptCommand(folder, "pretest")} && ` : "";
    const own = runner.reporting?.(command.split(" "), folder);
    if (own)
      return { runner: runner.name, folder, command: before + [command, ...own.flags].join(" "), report: own.report };
    return withReporterAdded(runner.name, folder, before + command);
  }
  return undefined;
}

function mayStartNodeTest(steps: readonly Step[], folder: Folder): boolean {
  return steps.flatMap(textsOf).some((word) => /(?<![\w-])--test(?![\w-])/.test(folder.text(word)));
}

function runsMembersTests(step: Step): boolean {
  return fansOut(textsOf(step)) && (textsOf(step).some((word) => /(^|[=,:])test/.test(word)) || !!runnerOf(step));
}

/** Whether something stands before the package manager, such as a variable that every member's tests need. */
function isWrapped(step: Step): boolean {
  return !/^(npm|npx|pnpm|yarn|lerna|wsrun)$/.test(textsOf(step)[0] ?? "");
}

function testsMembers(steps: readonly Step[]): boolean {
  return steps.some(runsMembersTests);
}

/** Turborepo and Nx would replay a cached run, which writes no report, so they are left only the build. */
function buildOfTasks(root: Folder): string {
  const { tasks, pipeline } = root.json("turbo.json");
  const needed = strings(table(table(tasks ?? pipeline).test).dependsOn);
  if (needed.some((task) => /^\^?build$/.test(task))) return `${execIn(root)} turbo run build && `;
  const { dependsOn } = table(table(root.json("nx.json").targetDefaults).test);
  return strings(dependsOn).some((task) => /^\^?build$/.test(task)) ? `${execIn(root)} nx run-many -t build && ` : "";
}

function proposeWorkspace(root: Folder, members: readonly Folder[]): Found[] {
  const script = testScript(root);
  const ofMembers = members.flatMap((member) => (testScript(member) && proposeFor(member)) || []);
  if (script && testsMembers(script.steps)) {
    const isCached = script.steps.some((step) => runsMembersTests(step) && hasFlag(textsOf(step), /^(turbo|nx)$/));
    const onlyFansOut = script.steps.every((step) => runsMembersTests(step) && !runnerOf(step) && !isWrapped(step));
    if ((onlyFansOut || isCached) && ofMembers.length > 0) {
      const before = isCached ? buildOfTasks(root) : "";
      return ofMembers.map((found) => ({ ...found, command: before + found.command }));
    }
    const names = new Set([
      ...ofMembers.map(({ runner }) => runner),
      ...script.steps.flatMap((step) => runnerOf(step)?.name ?? []),
    ]);
    return names.size > 0 ? [withReporterAdded([...names].join(" and "), root, scriptCommand(root, script.name))] : [];
  }
  const own = script?.steps.some(runnerOf) || ofMembers.length === 0 ? proposeFor(root) : undefined;
  if (!own) return ofMembers.length > 0 ? ofMembers : members.flatMap((member) => proposeFor(member) ?? []);
  // A runner in the root reads its members' settings only if it is told of them.
  const settings = root.files(0).filter((file) => RUNNER_SETTINGS.test(file) || file === "package.json");
  const knowsMembers = settings.some(
    (file) =>
      /\.(workspace|projects)\./.test(file) ||
      /\b(projects|workspace)["']?\s*:\s*[[\w]/.test(root.text(file).replace(/"workspace:.*/g, "")),
  );
  const hasSettings = (folder: Folder): boolean =>
    folder.files(0).some((file) => RUNNER_SETTINGS.test(file)) || !!folder.json("package.json").jest;
  const apart = ofMembers.filter(
    ({ runner, folder }) => runner !== own.runner || (!knowsMembers && hasSettings(folder)),
  );
  return [own, ...apart];
}

function propose(root: Folder): Found[] {
  const found: Found[] = [];
  const done: Folder[] = [];
  for (const folder of root.packages()) {
    if (done.some((outer) => outer.contains(folder)) || (folder !== root && !folder.has("package.json"))) continue;
    const members = membersOf(folder);
    const own = members.length > 0 ? proposeWorkspace(folder, members) : [proposeFor(folder) ?? []].flat();
    if (own.length > 0) done.push(folder);
    found.push(...own);
  }
  return found;
}

export const javascript: Runner = { propose, read: readJestJson };
