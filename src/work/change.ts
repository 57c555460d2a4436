// One change can span several modules, each with its own plan.

import type { Project } from "../disk/project.js";
import { isWithin } from "../text/paths.js";
import { findTreeFiles } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import { moduleOf } from "../tree/modules.js";
import { prerequisiteModules } from "../tree/prerequisites.js";
import { type Stage, stageOf } from "../tree/stage.js";
import { type Work, workAt } from "./module-work.js";

export interface ModuleAtWork {
  path: string;
  stage: Stage;
}

/** Every module in or below a folder that has a plan or a todo, each after those that its plan needs. */
export async function worksUnder(project: Project, folder: string): Promise<Work[]> {
  const files = (await findTreeFiles(project, folder)).filter((path) =>
    /^(plan|todo)$/.test(classify(project, path)?.type ?? ""),
  );
  const works = new Map<string, Work>();
  for (const module of [...new Set(files.map((file) => moduleOf(project, file)))].sort()) {
    works.set(module, workAt(project, module));
    await project.tick("Reading plans", works.size);
  }

  const [entered, ordered] = [new Set<string>(), [] as Work[]];
  const enter = (work: Work | undefined): void => {
    // A cycle is left to validation.
    if (!work || entered.has(work.module)) return;
    entered.add(work.module);
    for (const module of needs(project, work)) enter(works.get(module));
    ordered.push(work);
  };
  for (const work of works.values()) enter(work);
  return ordered;
}

/**
 * The modules of the change that a module is part of, in the order of work. Plans belong together when one names the
 * other's module under Prerequisites, or when they give the same `change`. A folder with no work of its own stands for
 * the plans below it.
 */
export async function changeOf(project: Project, given: Work): Promise<Work[]> {
  const isFolder = !given.plan && !given.todo;
  if (!isFolder && !hasOurPlan(given)) return [given];
  if (isFolder && !(await worksUnder(project, given.module)).some(hasOurPlan)) return [given];

  const all = (await worksUnder(project, ".")).filter(hasOurPlan);
  const ties = new Map(all.map((work) => [work, needs(project, work)]));
  const members = new Set(
    all.filter(({ module }) => (isFolder ? isWithin(module, given.module) : module === given.module)),
  );
  for (const member of members) {
    const name = nameOf(member);
    for (const other of all) {
      const isTied = ties.get(member)?.includes(other.module) || ties.get(other)?.includes(member.module);
      if (isTied || (name && name === nameOf(other))) members.add(other);
    }
  }
  // A plan that git ignores is not among them.
  return members.size > 0 ? all.filter((work) => members.has(work)) : [given];
}

export function stagesOf(project: Project, works: readonly Work[]): ModuleAtWork[] {
  return works.map(({ module }) => ({ path: module, stage: stageOf(project, module) }));
}

/** The other module to go on with. Everything is built before anything is reviewed. */
export async function nextModule(project: Project, work: Work): Promise<ModuleAtWork | undefined> {
  const others = stagesOf(project, await changeOf(project, work)).filter(({ path }) => path !== work.module);
  return others.find(({ stage }) => stage !== "qa" && stage !== "done") ?? others.find(({ stage }) => stage === "qa");
}

function hasOurPlan({ plan }: Work): boolean {
  return plan?.format === "aide";
}

function needs(project: Project, { plan }: Work): string[] {
  return plan ? prerequisiteModules(project, plan) : [];
}

function nameOf({ plan }: Work): string {
  const name = plan?.frontmatter.fields.change;
  return typeof name === "string" || typeof name === "number" ? String(name).trim().toLowerCase() : "";
}
