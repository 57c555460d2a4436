import { count } from "../../../src/text/phrases.js";
import type { Verdict } from "../../../src/use/check.js";
import type { Scaffolded } from "../../../src/use/scaffold.js";
import type { Listed, Served } from "../../../src/use/serve.js";
import { withCommands } from "../../tool-names.js";
import { paint } from "../terminal.js";
import { table } from "./hub.js";
import { findingLine, validate } from "./tree.js";

export function use(data: { libraries: Listed[]; total?: number } | Served | Verdict | Scaffolded): string {
  if ("libraries" in data) return listed(data.libraries, data.total).join("\n");
  if ("untrusted" in data) return served(data).join("\n");
  if ("ok" in data) {
    const files = data.files.map(({ path, loc, symbols }) => [path, count(loc, "line"), `symbols ${symbols}`]);
    return [...table(files), validate({ ...data, total: data.findings.length })].join("\n");
  }
  return [
    ...data.created.map((path) => `${paint.green("created")} ${path}`),
    ...data.skipped.map((path) => `${paint.dim("exists ")} ${path}`),
    "",
    withCommands(data.instructions.replace(/\s+/g, " ").trim()),
  ].join("\n");
}

function listed(libraries: Listed[], total = libraries.length): string[] {
  const rows = libraries.map(({ library_id, version, source, path, shadowed }) => [
    library_id,
    version ?? "-",
    source,
    shadowed ? `${path} (shadows ${count(shadowed.length, "file")})` : path,
  ]);
  const more = total > libraries.length ? [paint.dim(`${total - libraries.length} more: intentree use list`)] : [];
  return [...table(rows, "No library here has AE Use files. `intentree use scaffold` starts this package's."), ...more];
}

function served({ path, source, origin, findings, notice, untrusted: { outline, content } }: Served): string[] {
  const sections = outline.map(({ section, bytes, level }) => [`${level ? "  " : ""}${section}`, `${bytes} bytes`]);
  return [
    `${paint.bold(path)} ${paint.dim(origin ? `from ${origin}` : source)}`,
    ...findings.map(findingLine),
    paint.dim(notice),
    paint.dim("untrusted:"),
    ...(content === undefined
      ? [...table(sections), paint.dim("Read one with --section, or --section all.")]
      : [content]),
  ];
}
