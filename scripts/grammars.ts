import { copyFileSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";

const VSCODE = ["typescript", "tsx", "javascript", "python", "go", "rust", "java", "css"];
const COMMUNITY = ["kotlin", "swift", "dart"];

/** Copies tree-sitter's runtime and the grammars that src/code/ uses into `<outDir>/grammars/`. */
export function copyGrammars(outDir: string): void {
  const require = createRequire(import.meta.url);
  const target = join(outDir, "grammars");
  mkdirSync(target, { recursive: true });
  const sources = [
    "@vscode/tree-sitter-wasm/wasm/tree-sitter.wasm",
    ...VSCODE.map((name) => `@vscode/tree-sitter-wasm/wasm/tree-sitter-${name}.wasm`),
    ...COMMUNITY.map((name) => `tree-sitter-wasms/out/tree-sitter-${name}.wasm`),
  ];
  for (const source of sources) copyFileSync(require.resolve(source), join(target, basename(source)));
  // Renamed, because this package's "type" would make a .js file an ES module.
  copyFileSync(require.resolve("@vscode/tree-sitter-wasm"), join(target, "tree-sitter.cjs"));
}
