import { stringify } from "yaml";
import type { Inherited } from "../../../src/anchor/promises/inherited.js";
import { count } from "../../../src/text/phrases.js";
import { describeBoundary } from "../../../src/tree/guardrails.js";
import type { Finding } from "../../../src/tree/rules/finding.js";
import type { DataOf } from "../../../tools/define.js";
import type { inspect as inspectTool } from "../../../tools/inspect.js";
import type { read as readTool } from "../../../tools/read.js";
import type { scaffold as scaffoldTool } from "../../../tools/scaffold.js";
import type { validate as validateTool } from "../../../tools/validate.js";
import { paint } from "../terminal.js";
import { warningLines } from "./warnings.js";

const SEVERITIES = { error: paint.red, warning: paint.yellow, info: paint.blue };

export function findingLine({ path, line, severity, rule, message, fix }: Finding): string {
  return `${paint.bold(`${path}:${line}`)} ${SEVERITIES[severity](severity)} ${message} ${paint.dim(rule)}\n  ${paint.cyan(`→ ${fix}`)}`;
}

export function validate({ ok, total, counts, findings }: DataOf<typeof validateTool>): string {
  if (total === 0) return paint.green("No findings.");
  const lines = findings.map(findingLine);
  const rest =
    total > findings.length ? [paint.dim(`${total - findings.length} more: intentree validate . lists them all.`)] : [];
  const byRule = Object.entries(counts).map(([rule, amount]) => `${amount} ${rule}`);
  return [
    ...lines,
    ...rest,
    "",
    `${ok ? paint.green("No errors.") : paint.red("Failed.")} ${count(total, "finding")}: ${byRule.join(", ")}.`,
  ].join("\n");
}

export function read(data: DataOf<typeof readTool>): string {
  if ("content" in data)
    return [data.content, ...(data.outcomes ? inheritedLines(data.path, data as Inherited) : [])].join("\n");
  if ("outcomes" in data) return inheritedLines(data.path, data as Inherited).join("\n");
  const { path, type, frontmatter, outline, links, siblings, body, warnings } = data;
  const block = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [paint.bold(title), ...lines.map((line) => `  ${line}`), ""] : [];
  return [
    `${paint.bold(path)} ${paint.dim(type)}\n`,
    ...(Object.keys(frontmatter).length > 0 ? [stringify(frontmatter)] : []),
    ...(body?.trim()
      ? [`${body.trim()}\n`]
      : block(
          "Sections",
          outline.map(({ section, bytes, level }) => `${level ? "  " : ""}${section} ${paint.dim(`${bytes} bytes`)}`),
        )),
    ...block("Beside it", siblings),
    ...block(
      "Links",
      links.map(({ target, exists }) => `${target}${exists === false ? paint.red(" (not found)") : ""}`),
    ),
    ...warningLines(warnings),
  ]
    .join("\n")
    .trimEnd();
}

function inheritedLines(path: string, inherited: Inherited): string[] {
  const { features = [], frozen, boundaries = [], warnings } = inherited;
  const outcomes = [
    ...inherited.outcomes,
    ...features.map(({ pack, id, text }) => ({ spec: `artifact ${pack}`, id, text })),
  ];
  const lines = outcomes.flatMap(({ spec, id, text }, at) => [
    ...(outcomes[at - 1]?.spec === spec ? [] : [paint.bold(spec)]),
    `  ${paint.cyan(id)} ${text}`,
  ]);
  return [
    ...(lines.length > 0 ? lines : [`No outcome binds ${path}.`]),
    ...(frozen ? [paint.yellow(`It is frozen by ${frozen}.`)] : []),
    ...boundaries.map(describeBoundary),
    ...warningLines(warnings),
  ];
}

export function scaffold(data: DataOf<typeof scaffoldTool>): string {
  if ("options" in data) {
    const lines = data.options.map(({ type, creates, renames }) => {
      const effects = [...renames.map(({ from, to }) => `${from} → ${to}`), ...creates];
      return `${paint.bold(type.padEnd(9))} ${effects.join(", ") || paint.dim("already there")}`;
    });
    return [...lines, ...briefingLines(data)].join("\n");
  }
  return [
    ...data.renamed.map(({ from, to }) => `${paint.yellow("renamed")} ${from} → ${to}`),
    ...data.created.map((path) => `${paint.green("created")} ${path}`),
    ...data.skipped.map((path) => paint.dim(`skipped ${path}, which exists`)),
    ...briefingLines(data),
    ...warningLines(data.warnings),
  ].join("\n");
}

function briefingLines({
  publicApi = [],
  publicApiTotal,
  tests = [],
  testsTotal,
}: DataOf<typeof scaffoldTool>): string[] {
  const block = (title: string, lines: string[], total = 0): string[] => {
    const rest = total > lines.length ? [paint.dim(`and ${total - lines.length} more`)] : [];
    return total > 0 ? ["", paint.bold(title), ...[...lines, ...rest].map((line) => `  ${line}`)] : [];
  };
  const symbols = publicApi.map(({ signature, file }) => `${signature}  ${paint.dim(file)}`);
  return [...block("Public API", symbols, publicApiTotal), ...block("Tests", tests, testsTotal)];
}

export function inspect({ languages, symbols, hits, warnings }: DataOf<typeof inspectTool>): string {
  const lines = [
    ...Object.entries(languages ?? {}).map(([language, files]) => `${language}: ${count(files, "file")}`),
    ...(symbols ?? []).map(
      ({ file, line, signature, parent }) =>
        `${paint.dim(`${file ?? ""}:${line}`.padEnd(5))} ${parent ? "  " : ""}${signature}`,
    ),
    ...(hits ?? []).map(({ file, line, signature, doc }) =>
      [paint.bold(`${file}:${line}`), signature, ...(doc ? [paint.dim(doc)] : [])].join("\n"),
    ),
  ];
  return [...(lines.length > 0 ? lines : ["No symbol found."]), ...warningLines(warnings)].join("\n");
}
