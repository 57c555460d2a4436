import * as z from "zod";
import { requestKind } from "../schemas/work.js";
import type { Project } from "../src/disk/project.js";
import { stageOf } from "../src/tree/stage.js";
import { type Approval, approvalOf, approve } from "../src/work/approval.js";
import { archive } from "../src/work/archive.js";
import { audit } from "../src/work/audit.js";
import { changeOf, type ModuleAtWork, stagesOf, worksUnder } from "../src/work/change.js";
import { dropNote, note, request } from "../src/work/handover.js";
import { mark } from "../src/work/mark.js";
import { type Work, workAt } from "../src/work/module-work.js";
import { assignment } from "../src/work/next.js";
import { type Owed, owedBy } from "../src/work/owed.js";
import { type Resumption, resume } from "../src/work/resume.js";
import { closeRequest } from "../src/work/session.js";
import { summary } from "../src/work/summary.js";
import { tick } from "../src/work/tick.js";
import { call, defineTool, firstFew, type NextCall, need } from "./define.js";

const operations = {
  approve: "(path) Record that the person approved the plan.",
  next: "(path, item?) All that one agent needs for a step or todo item.",
  tick: "(path, item) Tick it.",
  mark: "(path, value, file?) Set an alignment or a status.",
  note: "(path, text or state, decisions, next) Replace the handover. (path, abandon) drops it.",
  request: "(path, kind, text) File one for later. (path, item) closes one by its id.",
  audit: "(path, base?) What changed, against the plans' Files:.",
  summary: "(path, base?) The body of a pull request.",
  archive: "(path, abandon?) File the retro, and put the work files away.",
};

const input = z.object({
  operation: z
    .enum(Object.keys(operations) as (keyof typeof operations)[])
    .optional()
    .describe("Omit for help"),
  path: z.string().optional().describe("The module"),
  item: z.union([z.string(), z.number()]).optional().describe("2, 2a, todo:1 or a request's id"),
  value: z.string().optional().describe("mark: an alignment or status"),
  file: z.string().optional().describe("spec, plan, todo or brief"),
  text: z.string().optional().describe("A request or note"),
  state: z.string().optional().describe("note: how far it got"),
  decisions: z.string().optional().describe("note: what was settled"),
  next: z.string().optional().describe("note: what to do first"),
  kind: requestKind.optional().describe("Of a request"),
  base: z.string().optional().describe("Git ref; default: the approval's"),
  abandon: z.boolean().optional().describe("archive unfinished work"),
});

export const work = defineTool({
  name: "aide_work",
  description: "Carry a change from plan to pull request. With path alone: where it stands, to resume it.",
  returns: `
| Call | Data |
|---|---|
| \`(path)\` | \`stage\`, \`approval\`, \`step\`, the first \`open[{item,kind,title,line}]\` with \`openCount\`, \`handover\`, any \`otherHandovers\`, \`requests[{id,module,kind,text}]\`. With no plan or todo: \`idle: true\`, or what is \`owed\`. Where the change has other modules: \`change[{path,stage,approval}]\` in the order of work. Without \`path\`: the root's, and in that order all \`modules[{path,stage}]\` that have a plan or todo. |
| \`approve\` | \`file\`, \`approval\`, \`steps\`, \`base\`, and the next \`step\` |
| \`next\` | \`step{item,title,text,openBoxes,files,proves}\` or null, \`read[{name,path,text?}]\`, \`outcomes[{spec,id,text,proof?,tests?}]\`, unmet \`prerequisites\`; and where there are any, \`features\`, \`boundaries\`, \`strategy\`, \`goodExamples\`, \`badExamples\`, \`contracts\`, \`decisions\`, \`handover\`, \`directives\`. With no step: any \`nextModule{path,stage}\`. |
| \`tick\` | \`ticked\`, \`progress\`, \`stage\`, and the next \`step\` or any \`nextModule\` |
| \`mark\` | \`file\`, \`key\`, \`from\`, \`value\` |
| \`note\` | \`file\`, \`kept\`; with \`abandon\`, \`dropped\` |
| \`request\` | \`file\`, and \`filed\` or \`closed\` |
| \`audit\` | \`modules\`, \`base\`, \`declared\`, \`changed\` (a count), \`undeclared\`, \`untouched\`, \`frozen[{path,change,spec}]\` |
| \`summary\` | \`modules\`, \`markdown\` |
| \`archive\` | \`archive\`, \`archived[{from,to}]\`, \`retro\`, \`abandoned\`, \`unfinished\`, \`stage\`; and where there are any, open \`directives\` and the change's \`remaining[{path,stage}]\` |

See [the work loop](work.md).`,
  readOnly: false,
  destructive: true,
  input,
  narrowedBy: ["operation"],
  positionals: ["operation", "path", "item"],
  operations,
  async run(given, project) {
    const { operation } = given;
    const mayBeRoot = !operation || operation === "request" || operation === "audit" || operation === "summary";
    const path = mayBeRoot ? (given.path ?? ".") : need(given.path, "path", operation);
    return { path: workAt(project, path).module, ...(await operate(given, path, project)) };
  },
});

async function operate(given: z.infer<typeof input>, path: string, project: Project): Promise<object> {
  const { operation, text, state, decisions, next, file, base } = given;
  const found = workAt(project, path);
  const { module } = found;
  const item = given.item?.toString();
  // A bare number could be a step or a todo item. Naming the file settles it.
  const [, inFile] =
    /(?:^|\/)(plan|todo)(?:\.aide)?$/.exec(file ?? (project.isFolder(project.path(path)) ? "" : path)) ?? [];
  const named = item && inFile && /^\d+$/.test(item) ? `${inFile}:${item}` : item;
  switch (operation) {
    case undefined:
      return firstCall(project, found, given.path === undefined);
    case "approve":
      return approve(project, found);
    case "next":
      return assignment(project, found, named);
    case "tick":
      return tick(project, found, need(named, "item", operation));
    case "mark":
      return mark(project, path, need(given.value, "value", operation), file);
    case "note":
      if (given.abandon && !(text ?? state ?? decisions ?? next)) return dropNote(project, module);
      return note(project, module, { text, state, decisions, next });
    case "request":
      if (item !== undefined && text === undefined) return closeRequest(project, item.trim());
      return request(project, {
        module,
        kind: need(given.kind, "kind", operation),
        text: need(text, "text", operation),
      });
    case "audit":
    case "summary": {
      const works = await changeOf(project, found);
      const report = await (operation === "audit" ? audit : summary)(project, works, base);
      return { modules: works.map((each) => each.module), ...report };
    }
    case "archive":
      return archive(project, found, given.abandon ?? false);
  }
}

export interface FirstCall extends Resumption, Owed {
  openCount: number;
  change?: (ModuleAtWork & Pick<Approval, "approval">)[];
  modules?: ModuleAtWork[];
  next: NextCall[];
}

/** Only calls that write nothing are offered: approving and archiving are the person's to ask for. */
async function firstCall(project: Project, work: Work, listsAll: boolean): Promise<FirstCall> {
  const path = work.module;
  const resumed = resume(project, work);
  const { open, step, stage } = resumed;
  const owed = await owedBy(project, work);
  const works = work.plan ? await changeOf(project, work) : [];
  const change = works.map((each) => ({
    path: each.module,
    stage: stageOf(project, each.module),
    approval: approvalOf(project, each).approval,
  }));
  const modules = listsAll ? stagesOf(project, await worksUnder(project, ".")) : undefined;

  const others = (modules ?? []).filter((module) => module.path !== path).slice(0, 3);
  const next = others.map((module) => call("aide_work", { path: module.path }));
  const unbuilt = change.find((each) => each.stage !== "qa" && each.stage !== "done");
  if (unbuilt && unbuilt.path !== path) next.unshift(call("aide_work", { path: unbuilt.path }));
  else if (step && resumed.blocked) next.unshift(call("aide_read", { path: resumed.plan?.file, section: "all" }));
  else if (step) next.unshift(call("aide_work", { path, operation: "next" }));
  else if (stage === "qa" || stage === "done") next.unshift(call("aide_work", { path, operation: "summary" }));
  else next.push(stage === "interview" ? call("aide_scaffold", { directory: path }) : call("aide_read", { path }));
  const listed = { open: firstFew(open, 2000), openCount: open.length };
  return { ...resumed, ...owed, ...listed, change: change.length > 1 ? change : undefined, modules, next };
}
