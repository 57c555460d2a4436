import * as prompts from "@clack/prompts";
import { type InitCategory, initCategory } from "../../../schemas/install.js";
import { type Change, preview } from "../../../src/install/changes.js";
import { hosts } from "../../../src/install/hosts/index.js";
import { applyInit, documentHints, firstSpecs, type InitOptions, previewInit } from "../../../src/install/init.js";
import { hasRootSpecFile, rootSpecNotice } from "../../../src/install/root-spec.js";
import { prepare, type Setup } from "../../../src/install/setup.js";
import { brainHints } from "../../../src/install/targets/brain.js";
import { select } from "../../../src/install/targets/index.js";
import { attempt, Failure } from "../../../src/text/failure.js";
import type { Invocation } from "../invocation.js";
import { clearProgress, paint, printable } from "../terminal.js";
import { needSpecLines } from "../views/install.js";
import { answer, confirmChanges, runWizard, showRows, showWarnings } from "./asking.js";
import { startHint } from "./ending.js";

const PURPOSE: Record<InitCategory, string> = {
  methodology: "the docs, the config, and a short pointer in your agent's instructions",
  commands: "the orchestrator, and a command for each stage",
  agents: "the roles that the orchestrator delegates to",
  skills: "procedures that an agent loads on need",
  mcp: "the entry that starts this server",
  brain: "notes on your conventions and domain",
  ide: "Markdown highlighting for .aide files",
  readme: "a short section for people",
  hooks: "checks that run by themselves; each is optional",
};

export function initWizard(invocation: Invocation): Promise<number> {
  const { path, framework, brainPath } = invocation.input as Record<string, string | undefined>;
  const project = invocation.project(path);
  const detected = prepare(project, "init", framework);
  return runWizard(`intentree init  ${paint.dim(printable(project.root))}`, async () => {
    const setup = framework ? detected : prepare(project, "init", await askHosts(detected));
    if (hasRootSpecFile(project)) showWarnings([rootSpecNotice(false)]);
    const warnings = new Set<string>();
    for (const category of initCategory.options) {
      prompts.log.step(`${paint.bold(category)}  ${paint.dim(PURPOSE[category])}`);
      for (const warning of await offer(setup, category, brainPath)) warnings.add(warning);
    }
    showWarnings([...warnings, ...(await documentHints(project))]);
    const modules = needSpecLines(printable(await firstSpecs(project)));
    clearProgress();
    if (modules.length > 0) prompts.log.info(modules.join("\n"));
    return startHint(setup);
  });
}

async function askHosts(detected: Setup): Promise<string> {
  const question = prompts.multiselect<string>({
    message: "Which coding agents work on this project?",
    options: hosts.map(({ id, label }) => ({ value: id, label })),
    initialValues: detected.hosts.map((host) => host.id),
  });
  return (await answer(question)).join(",");
}

/** Asks about one category and applies what is confirmed. Returns the warnings. */
async function offer(setup: Setup, category: InitCategory, givenBrain?: string): Promise<string[]> {
  const pending = (options: InitOptions): Change[] =>
    select(setup, category, options)
      .map((target) => preview(setup, target))
      .filter((change) => change.after !== undefined);
  const asksBrain = category === "brain" && givenBrain === undefined && pending({}).length > 0;
  const brainPath = asksBrain ? await askBrain(setup) : givenBrain;
  const changes = pending({ brainPath });
  const planned = previewInit(setup, [category], { brainPath });
  showRows(planned.steps.filter(({ status }) => status === "would-skip" || changes.length === 0));
  if (changes.length === 0) return planned.warnings;

  const warnings: string[] = [];
  const files = category === "hooks" ? new Set(changes.map(({ target }) => target.path)) : [undefined];
  for (const file of files) {
    const options = { file, brainPath };
    if (!(await confirmChanges(`Add ${file ?? category}?`, pending(options), category !== "hooks"))) continue;
    const outcome = await applyInit(setup, category, options);
    showRows(outcome.steps.filter((step) => step.backup));
    warnings.push(...outcome.warnings);
  }
  return warnings;
}

/** The vault's path, or nothing for the project's own folder. */
async function askBrain(setup: Setup): Promise<string | undefined> {
  const options = [
    { value: "project", label: "In the project", hint: ".aide/brain/, with a starter playbook" },
    ...brainHints(setup.project).map(({ path }) => ({ value: path, label: printable(path) })),
    { value: "other", label: "In an Obsidian vault or another folder" },
  ];
  const choice = await answer(prompts.select<string>({ message: "Where should the notes live?", options }));
  if (choice !== "other") return choice === "project" ? undefined : choice;
  const validate = (brainPath = ""): string | undefined => {
    const targets = attempt(() => select(setup, "brain", { brainPath }));
    return brainPath === "" ? "Type the folder's path." : targets instanceof Failure ? targets.message : undefined;
  };
  return answer(prompts.text({ message: "Which folder?", validate }));
}
