// Measures false alarms and missed changes of the syntax fingerprints.
//   tsx bench/fingerprints.ts                 on a copy of this repository
//   tsx bench/fingerprints.ts BEFORE AFTER    on two folders, of which one was run through any formatter
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import ts from "typescript";
import { governedFiles } from "../src/anchor/drift/reviewed-state.js";
import { seal } from "../src/anchor/locks/edits.js";
import { allSubjects, lockOf } from "../src/anchor/promises/subject.js";
import { factsOfBytes } from "../src/code/facts.js";
import { languageOf } from "../src/code/languages.js";
import { packageFile } from "../src/disk/installation.js";
import { Project } from "../src/disk/project.js";
import { projectStatus } from "../src/status/status.js";

const MUTATIONS = 200;
const SEED = 1;

const OTHER_STYLE = {
  formatter: { indentStyle: "tab", lineWidth: 40, lineEnding: "crlf", bracketSpacing: false, expand: "always" },
  javascript: {
    formatter: {
      quoteStyle: "single",
      jsxQuoteStyle: "single",
      quoteProperties: "preserve",
      trailingCommas: "none",
      semicolons: "asNeeded",
      arrowParentheses: "asNeeded",
      operatorLinebreak: "before",
    },
  },
  css: { formatter: { quoteStyle: "single" } },
};

const PAIRS = ["=== !==", "&& ||", "?? ||", "+ -", "* /", "< <=", "> >=", "= +=", "++ --", "true false", "const let"];
const SWAPS = new Map<string, string>([
  ...PAIRS.flatMap((pair) => [pair.split(" "), pair.split(" ").reverse()] as [string, string][]),
  ["break", "continue"],
  ["return", "throw"],
  ["string", "number"],
  ...["!", "await", "async", "export", "readonly", "...", "new"].map((token): [string, string] => [token, ""]),
]);

interface Mutation {
  file: string;
  start: number;
  end: number;
  text: string;
}

async function compare(before: string, after: string): Promise<boolean> {
  let reformatted = 0;
  const alarms: string[] = [];
  for (const file of await new Project(before).walk()) {
    const hasSyntax = languageOf(file) || /\.(css|json|ya?ml)$/.test(file);
    if (!hasSyntax || !existsSync(join(after, file))) continue;
    const [old, now] = [readFileSync(join(before, file)), readFileSync(join(after, file))];
    if (old.equals(now)) continue;
    reformatted++;
    const [a, b] = [await factsOfBytes(file, old), await factsOfBytes(file, now)];
    if (JSON.stringify([a.print, a.shape, a.symbols]) !== JSON.stringify([b.print, b.shape, b.symbols]))
      alarms.push(file);
  }
  console.log(`Reformatted files: ${reformatted}. Changed fingerprints: ${alarms.length}.`);
  for (const file of alarms) console.log(`  ${file}`);
  return reformatted > 0 && alarms.length === 0;
}

/** The changes that can be made to one token each, by sort of token. The compiler, not tree-sitter, finds the tokens. */
function addMutations(file: string, text: string, sorts: Map<string, Mutation[]>): void {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const pending: ts.Node[] = [source];
  for (const node of pending) {
    if (ts.isJSDoc(node)) continue;
    pending.push(...node.getChildren());
    if (node.getChildCount() > 0) continue;
    const token = node.getText();
    const add = (sort: string, changed: string): void => {
      const list = sorts.get(sort) ?? [];
      list.push({ file, start: node.getStart(), end: node.end, text: changed });
      sorts.set(sort, list);
    };
    if (ts.isIdentifier(node)) add("name", `${token}x`);
    else if (ts.isNumericLiteral(node)) add("number", `${Number(node.text) + 1}`);
    else if (ts.isStringLiteral(node)) add("string", `${token[0]} ${token.slice(1)}`);
    else if (ts.isTemplateLiteralToken(node)) add("template", `${token[0]} ${token.slice(1)}`);
    else if (ts.isRegularExpressionLiteral(node)) add("pattern", `/ ${token.slice(1)}`);
    else if (SWAPS.has(token)) add(token, SWAPS.get(token) ?? "");
  }
}

/** A syntax error would be too easy to see. */
function parses(file: string, text: string): boolean {
  return !ts.transpileModule(text, { fileName: file, reportDiagnostics: true }).diagnostics?.length;
}

async function mutate(root: string, files: string[]): Promise<boolean> {
  const read = (file: string): string => readFileSync(join(root, file), "utf8");
  const sorts = new Map<string, Mutation[]>();
  for (const file of files) addMutations(file, read(file), sorts);
  const lists = [...sorts.values()];
  const tried = new Set<Mutation>();
  let [made, seen] = [0, 0];
  for (const [turn, pick] of fc.sample(fc.noBias(fc.nat()), { seed: SEED, numRuns: 10 * MUTATIONS }).entries()) {
    const list = lists[turn % lists.length] ?? [];
    const mutation = list[pick % list.length];
    if (!mutation || tried.has(mutation) || made === MUTATIONS) continue;
    tried.add(mutation);
    const { file, start, end, text } = mutation;
    const before = read(file);
    const after = before.slice(0, start) + text + before.slice(end);
    if (!parses(file, after)) continue;
    made++;
    writeFileSync(join(root, file), after);
    if ((await drifted(root)).length > 0) seen++;
    else console.log(`  missed: ${file} at ${start}, ${before.slice(start, end)} to ${text}`);
    writeFileSync(join(root, file), before);
  }
  console.log(`Single-token changes: ${made}, of ${lists.length} sorts. Seen: ${seen}.`);
  return made === MUTATIONS && seen === made;
}

/** The specs that have drifted from their seals. */
async function drifted(root: string): Promise<string[]> {
  const { specs } = await projectStatus(new Project(root));
  return specs.filter(({ assessment }) => assessment.drift.state !== "in-sync").map(({ path }) => path);
}

async function measureThisRepository(): Promise<boolean> {
  const root = packageFile();
  const copy = mkdtempSync(join(tmpdir(), "intentree-format-"));
  try {
    const files = (await new Project(root).walk()).filter((file) => file !== "biome.json");
    for (const file of files) cpSync(join(root, file), join(copy, file));
    const project = new Project(copy);
    const subjects = await allSubjects(project);
    const governed: string[] = [];
    for (const subject of subjects) {
      await seal(project, subject, "Before the reformat.");
      governed.push(...(await governedFiles(project, subject, lockOf(project, subject))));
    }

    writeFileSync(join(copy, "biome.jsonc"), JSON.stringify(OTHER_STYLE));
    const biome = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");
    execFileSync(process.execPath, [biome, "format", "--write", "."], { cwd: copy, stdio: "pipe" });
    const quiet = await compare(root, copy);
    const alarms = await drifted(copy);
    console.log(`Sealed specs: ${subjects.length}. Drifted: ${alarms.length}. ${alarms.join(" ")}`);
    const sources = governed.filter((file) => file.endsWith(".ts"));
    return quiet && alarms.length === 0 && (await mutate(copy, sources));
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

const [before, after] = process.argv.slice(2);
process.exitCode = (before && after ? await compare(before, after) : await measureThisRepository()) ? 0 : 1;
