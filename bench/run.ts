// Prints medians and ratios from one run, and fails if a target is missed.
//   npm run bench -- [start] [validate] [frontmatter] [narrow] [first] [status] [hook] [--keep FOLDER]
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { cases } from "./cases.js";
import type { Row } from "./timing.js";

const { values, positionals } = parseArgs({ options: { keep: { type: "string" } }, allowPositionals: true });
const home = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), "intentree-bench-"));
mkdirSync(home, { recursive: true });
process.env.XDG_CACHE_HOME = join(home, "cache");
delete process.env.CLAUDE_PROJECT_DIR;

function printRow({ work, against, figures, unit, target }: Row): void {
  const [ours, theirs] = figures.map((figure) => `${figure.toFixed(figure < 10 ? 2 : 0)} ${unit ?? "ms"}`);
  const ratio = figures[0] / figures[1];
  const missed = target !== undefined && ratio > target;
  if (missed) process.exitCode = 1;
  const goal = target === undefined ? "none" : `≤ ${target}${missed ? ", missed" : ""}`;
  console.log(`| ${[work, ours, against, theirs, ratio.toFixed(2), goal].join(" | ")} |`);
}

try {
  console.log(`Node ${process.version}, ${process.platform}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
  console.log("| Work | Median | Against | Median | Ratio | Target |\n|---|--:|---|--:|--:|---|");
  for (const name of positionals.length > 0 ? positionals : Object.keys(cases)) {
    const measure = cases[name];
    if (!measure) throw new Error(`There is no case named ${name}. Choose from ${Object.keys(cases).join(", ")}.`);
    for (const row of await measure(home)) printRow(row);
  }
} finally {
  if (!values.keep) rmSync(home, { recursive: true, force: true });
}
