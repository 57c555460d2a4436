import { copyFileSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const VSCODE = { carrier: "@vscode/tree-sitter-wasm", folder: "wasm" };
const COMMUNITY = { carrier: "tree-sitter-wasms", folder: "out" };

/**
 * Tree-sitter's runtime and the grammars that src/code/ uses. The packages that carry them leave out their licences, so
 * each has here the copyright line of its own project's. All of those are MIT.
 */
export const wasmFiles = [
  { name: "tree-sitter", ...VSCODE, copyright: "2018-2024 Max Brunsfeld" },
  { name: "tree-sitter-typescript", ...VSCODE, copyright: "2017 Max Brunsfeld" },
  { name: "tree-sitter-tsx", ...VSCODE, copyright: "2017 Max Brunsfeld" },
  { name: "tree-sitter-javascript", ...VSCODE, copyright: "2014 Max Brunsfeld" },
  { name: "tree-sitter-python", ...VSCODE, copyright: "2016 Max Brunsfeld" },
  { name: "tree-sitter-go", ...VSCODE, copyright: "2014 Max Brunsfeld" },
  { name: "tree-sitter-rust", ...VSCODE, copyright: "2017 Maxim Sokolov" },
  { name: "tree-sitter-java", ...VSCODE, copyright: "2017 Ayman Nadeem" },
  { name: "tree-sitter-css", ...VSCODE, copyright: "2018 Max Brunsfeld" },
  { name: "tree-sitter-kotlin", ...COMMUNITY, copyright: "2019 fwcd" },
  { name: "tree-sitter-swift", ...COMMUNITY, copyright: "2021 alex-pinkus" },
  { name: "tree-sitter-dart", ...COMMUNITY, copyright: "2020-2022 UserNobody14 and others" },
];

/** Copies the runtime and the grammars into `<outDir>/grammars/`. */
export function copyGrammars(outDir: string): void {
  const require = createRequire(import.meta.url);
  const target = join(outDir, "grammars");
  mkdirSync(target, { recursive: true });
  for (const { name, carrier, folder } of wasmFiles) {
    copyFileSync(require.resolve(`${carrier}/${folder}/${name}.wasm`), join(target, `${name}.wasm`));
  }
  // Renamed, because this package's "type" would make a .js file an ES module.
  copyFileSync(require.resolve(VSCODE.carrier), join(target, "tree-sitter.cjs"));
}
