import { posix } from "node:path";
import type { Language } from "./language.js";
import { dart } from "./languages/dart.js";
import { go } from "./languages/go.js";
import { java } from "./languages/java.js";
import { kotlin } from "./languages/kotlin.js";
import { python } from "./languages/python.js";
import { rust } from "./languages/rust.js";
import { swift } from "./languages/swift.js";
import { javascript, tsx, typescript } from "./languages/typescript.js";

export const LANGUAGES: Language[] = [typescript, tsx, javascript, python, go, rust, java, kotlin, swift, dart];

const BY_EXTENSION = new Map(
  LANGUAGES.flatMap((language) => language.extensions.map((extension) => [extension, language] as const)),
);

/** By the file's name alone; no grammar is loaded. */
export function languageOf(path: string): Language | undefined {
  return BY_EXTENSION.get(posix.extname(path).toLowerCase());
}

/** The files in which a test file's snapshots may be. Jest also runs what is not parsed here, such as CoffeeScript. */
export function snapshotsOf(test: string): string[] {
  return (languageOf(test) ?? javascript).snapshotsOf?.(test) ?? [];
}

export function hasSubtestPaths(test: string): boolean {
  return languageOf(test)?.subtestPaths === true;
}
