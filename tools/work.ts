import * as z from "zod";
import { requestKind } from "../schemas/work.js";
import type { Project } from "../src/project/project.js";
import { approve } from "../src/work/approval.js";
import { archive } from "../src/work/archive.js";
import { audit } from "../src/work/audit.js";
import { note, request, settleRequest } from "../src/work/handover.js";
import { mark } from "../src/work/mark.js";
import { workAt } from "../src/work/module-work.js";
import { assignment } from "../src/work/next.js";
import { modulesAtWork, type Resumption, resume } from "../src/work/resume.js";
import { summary } from "../src/work/summary.js";
import { tick } from "../src/work/tick.js";
import { call, defineTool, firstFew, type NextCall, need } from "./define.js";

const operations = {
  approve: "(path) Record the person's approval of the plan and its outcomes.",
  next: "(path, item?) All that one agent needs for the next step or todo item.",
  tick: "(path, item) Tick a step (2), a sub-step (2a) or a todo item (todo:1).",
  mark: "(path, value, file?) Set a spec's alignment, or the status of a plan, todo or brief.",
  note: "(path, text or state, decisions, next) Keep the handover, in place of the last.",
  request: "(path, kind, text) File one for later. (path, item) closes the one with that id.",
  audit: "(path, base?) Changes since a git ref, against the plan's Files:.",
  summary: "(path, base?) The body of a pull request.",
  archive: "(path, abandon?) File the retro and put finished work files away.",
};

const input = z.object({
  operation: z.enum(Object.keys(operations) as (keyof typeof operations)[]).optional(),
  path: z.string().optional().describe("The module"),
  item: z.union([z.string(), z.number()]).optional().describe("2, 2a or todo:1"),
  value: z.string().optional().describe("mark: an alignment or status"),
  file: z.string().optional().describe("spec, plan, todo or brief"),
  text: z.string().optional(),
  state: z.string().optional(),
  decisions: z.string().optional(),
  next: z.string().optional(),
  kind: requestKind.optional(),
  base: z.string().optional().describe("Git ref; HEAD unless given"),
  abandon: z.boolean().optional(),
});

export const work = defineTool({
  name: "aide_work",
  description:
    "Carry a module's plan to a pull request. With path alone: stage, approval, next step, open items, handover and requests. Call this to resume work.",
  returns: `
| Call | Data |
|---|---|
| \`(path)\` | \`stage\`, \`approval\`, \`step\`, the first \`open[{item,kind,title,line}]\` with \`openCount\`, \`handover\`, \`requests[{id,module,kind,text}]\`. Without \`path\`: the root's, and \`modules[{path,stage}]\` that have a plan or todo. |
| \`approve\` | \`file\`, \`approval\`, \`steps\` |
| \`next\` | \`step{item,title,text,openBoxes,files,proves}\` or null, \`read[{name,path}]\`, \`outcomes[{spec,id,text,proof?}]\`, unmet \`prerequisites\`; and where there are any, \`boundaries\`, \`decisions\`, \`handover\`, \`directives\` |
| \`tick\` | \`ticked\`, \`progress\`, \`stage\`, and the next \`step\` |
| \`mark\` | \`file\`, \`key\`, \`from\`, \`value\` |
| \`note\` | \`file\`, \`kept\` |
| \`request\` | \`file\`, and \`filed\` or \`closed\` |
| \`audit\` | \`base\`, \`declared\`, \`changed\` (a count), \`undeclared\`, \`untouched\`, \`frozen[{path,change,spec}]\` |
| \`summary\` | \`markdown\` |
| \`archive\` | \`archive\`, \`archived[{from,to}]\`, \`retro\`, \`abandoned\`, \`unfinished\`, \`stage\` |

See [the work loop](work.md).`,
  readOnly: false,
  input,
  narrowedBy: ["operation"],
  positionals: ["operation", "path", "item"],
  operations,
  async run(given, project) {
    const { operation } = given;
    const path = !operation || operation === "request" ? (given.path ?? ".") : need(given.path, "path", operation);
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
      return firstCall(
        module,
        resume(project, found),
        given.path === undefined ? await modulesAtWork(project) : undefined,
      );
    case "approve":
      return approve(project, found);
    case "next":
      return assignment(project, found, named);
    case "tick":
      return tick(project, found, need(named, "item", operation));
    case "mark":
      return mark(project, path, need(given.value, "value", operation), file);
    case "note":
      return note(project, module, { text, state, decisions, next });
    case "request":
      if (item !== undefined && text === undefined) return settleRequest(project, item);
      return request(project, {
        module,
        kind: need(given.kind, "kind", operation),
        text: need(text, "text", operation),
      });
    case "audit":
      return audit(project, found, base);
    case "summary":
      return summary(project, found, base);
    case "archive":
      return archive(project, found, given.abandon ?? false);
  }
}

type Modules = Awaited<ReturnType<typeof modulesAtWork>>;
export type FirstCall = Resumption & { openCount: number; modules?: Modules; next: NextCall[] };

/** Only calls that write nothing are offered: approving and archiving are the person's to ask for. */
function firstCall(path: string, resumed: Resumption, modules?: Modules): FirstCall {
  const { open, step, stage } = resumed;
  const others = (modules ?? []).filter((module) => module.path !== path).slice(0, 3);
  const next = others.map((module) => call("aide_work", { path: module.path }));
  if (step && resumed.blocked) next.unshift(call("aide_read", { path: resumed.plan?.file, section: "all" }));
  else if (step) next.unshift(call("aide_work", { path, operation: "next" }));
  else if (stage === "qa" || stage === "done") next.unshift(call("aide_work", { path, operation: "summary" }));
  else next.push(stage === "interview" ? call("aide_scaffold", { directory: path }) : call("aide_read", { path }));
  return { ...resumed, open: firstFew(open, 2000), openCount: open.length, modules, next };
}
