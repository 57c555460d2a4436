// Compares the public API that intentree extracts from installed npm packages with the TypeScript compiler's exports.
//   tsx bench/public-api.ts [PACKAGE...]
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { publicApi } from "../src/code/public-api.js";
import { packageFile } from "../src/disk/installation.js";
import { Project } from "../src/disk/project.js";

const PACKAGES = [
  "zod",
  "yaml",
  "commander",
  "fast-check",
  "diff",
  "jsonc-parser",
  "isomorphic-git",
  "esbuild",
  "saxes",
  "smol-toml",
  "minisearch",
  "@clack/prompts",
  "vitest",
  "vite",
  "typescript",
  "playwright-core",
  "markdown-it",
  "ignore",
  "iconv-lite",
  "node-diff3",
];

function compilerExports(name: string): Set<string> {
  const options = {
    module: ts.ModuleKind.NodeNext,
    moduleResolution: ts.ModuleResolutionKind.NodeNext,
    noLib: true,
    types: [],
  };
  const from = packageFile("bench/public-api.ts");
  const entry = ts.resolveModuleName(
    name,
    from,
    options,
    ts.sys,
    undefined,
    undefined,
    ts.ModuleKind.ESNext,
  ).resolvedModule;
  if (!entry) throw new Error(`${name} is not installed, or has no types.`);
  const program = ts.createProgram([entry.resolvedFileName], options);
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(entry.resolvedFileName);
  const module = source && checker.getSymbolAtLocation(source);
  const names = new Set(module ? checker.getExportsOfModule(module).map((symbol) => symbol.name) : []);
  // For `export = x` the compiler lists only the members of x. An importer gets x itself as the default.
  return module?.exports?.has(ts.InternalSymbolName.ExportEquals) ? names.add("default") : names;
}

/** The names of the main entry point. The compiler calls a default export `default`, whatever its declared name. */
async function extractedExports(name: string, expected: Set<string>): Promise<Set<string>> {
  const copy = mkdtempSync(join(tmpdir(), "intentree-api-"));
  try {
    cpSync(packageFile(`node_modules/${name}`), copy, { recursive: true });
    const symbols = (await publicApi(new Project(copy), ".")).filter((symbol) => !symbol.entry);
    return new Set(
      symbols.flatMap((symbol) =>
        symbol.default ? ["default", ...(expected.has(symbol.name) ? [symbol.name] : [])] : [symbol.name],
      ),
    );
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

const total = { compiler: 0, matched: 0, extra: 0 };
console.log("| Package | Compiler | Matched | Extra |\n|---|---|---|---|");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : PACKAGES) {
  const expected = compilerExports(name);
  const actual = await extractedExports(name, expected);
  const missed = [...expected].filter((symbol) => !actual.has(symbol));
  const extra = [...actual].filter((symbol) => !expected.has(symbol));
  total.compiler += expected.size;
  total.matched += expected.size - missed.length;
  total.extra += extra.length;
  console.log(`| ${name} | ${expected.size} | ${expected.size - missed.length} | ${extra.length} |`);
  if (missed.length > 0) console.error(`  missed in ${name}: ${missed.slice(0, 20).join(" ")}`);
  if (extra.length > 0) console.error(`  extra in ${name}: ${extra.slice(0, 20).join(" ")}`);
}
console.log(`| All | ${total.compiler} | ${total.matched} | ${total.extra} |`);
process.exitCode = total.matched === total.compiler && total.extra === 0 ? 0 : 1;
