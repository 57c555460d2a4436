// The reference pages, from the definitions that the product runs on.
import { errorCodes } from "../../schemas/errors.js";
import { allRules } from "../../src/anchor/rules.js";
import type { ParameterSchema } from "../../tools/catalog.js";
import type { Tool } from "../../tools/define.js";
import { describeTool, loadAllTools } from "../describe-tools.js";

export async function referencePages(): Promise<Record<string, string>> {
  return {
    "docs/tools.md": toolsPage(await loadAllTools()),
    "docs/errors.md": errorsPage(),
    "docs/rules.md": rulesPage(),
  };
}

const code = (text: string): string => `\`${text}\``;

/** Plain text such as `<concept>` would be taken for a tag, and vanish. */
const prose = (text: string): string => text.replace(/`[^`]*`|</g, (match) => (match === "<" ? "&lt;" : match));

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => prose(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n");
}

function page(title: string, source: string, blocks: string[]): string {
  const note = `<!-- Made by \`npm run generate\` from ${source}. Edit that instead. -->`;
  return `${[`# ${title}`, note, ...blocks].join("\n\n")}\n`;
}

const EVERY_TOOL = `## Every tool

- **Envelope.** A result is one text block of JSON: \`{"success":true,"data":{…},"error":null}\`, or \`{"success":false,"data":null,"error":{"code","message","hint"}}\`. See [errors](errors.md). Warnings are in \`data.warnings\`.
- **Two calls.** A call without a narrowing argument writes nothing, and returns a summary with \`next\`: calls that work as given. A second call narrows or writes.
- **Size.** A first call is at most 8,000 bytes, plus a spec's frontmatter, and any other at most 24,000. A longer answer has \`data.cursor\`: repeat the call with \`cursor\` for the rest.
- **Root.** \`root\` (\`path\` on init and upgrade) names a folder inside the root, a client root, or a worktree of the same repository. Paths in results are relative to the root.

Each tool is also a command of the [CLI](cli.md).`;

function toolsPage(tools: Tool[]): string {
  const rows = tools.map(({ name, description, readOnly }) => [
    `[${code(name)}](#${name})`,
    description.split(/(?<=\.) /)[0] ?? "",
    readOnly ? "no" : "yes",
  ]);
  return page("Tools", "tools/", [
    table(["Tool", "Purpose", "Writes"], rows),
    EVERY_TOOL,
    ...tools.flatMap(toolSection),
  ]);
}

function toolSection(tool: Tool): string[] {
  const { properties, required = [] } = describeTool(tool).listed.inputSchema;
  const parameters = Object.entries(properties)
    .filter(([name]) => Object.hasOwn(tool.input.shape, name))
    .map(([name, schema]) => [
      code(name) + (required.includes(name) ? " (required)" : ""),
      name === "operation" && tool.operations ? "see below" : typeOf(schema),
      schema.description ?? "",
    ]);
  const operations = Object.entries(tool.operations ?? {}).map(([name, text]) => [code(name), text]);
  return [
    `## ${tool.name}`,
    prose(tool.description),
    table(["Parameter", "Type", "Note"], parameters),
    ...(operations.length > 0 ? [table(["Operation", "Parameters and purpose"], operations)] : []),
    tool.returns.trim(),
  ];
}

function typeOf(schema: ParameterSchema): string {
  if (schema.enum) return schema.enum.map(code).join(", ");
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(" or ");
  return schema.items ? `list of ${typeOf(schema.items)}` : [schema.type].flat().join(" or ");
}

function errorsPage(): string {
  const rows = Object.entries(errorCodes).map(([name, when]) => [code(name), when]);
  return page("Errors", "schemas/errors.ts", [
    "A failed call has `error.code`, a `message` that says what is wrong, and a `hint` that says what to do. Codes are stable. The CLI exits with 2 for `validation_error`, and with 1 for the rest.",
    table(["Code", "When"], rows),
  ]);
}

function rulesPage(): string {
  const sections = Object.entries({ error: "Errors", warning: "Warnings", info: "Info" }).flatMap(([level, title]) => {
    const rows = allRules.filter(({ severity }) => severity === level).map(({ id, about }) => [code(id), about]);
    return [`## ${title}`, table(["Rule", "Fires when"], rows)];
  });
  return page("Rules", "src/tree/rules/ and src/hub/findings.ts", [
    "`intentree validate` and `aide_validate` apply these rules. Only errors fail `validate` and `check`. `.aide/config.yaml` changes a severity, or turns a rule off:",
    "```yaml\nrules:\n  missing-spec: error\n  vague-outcome: off\n```",
    ...sections,
  ]);
}
