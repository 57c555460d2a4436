import { go } from "./go.js";
import { java, kotlin } from "./jvm.js";
import type { Naming } from "./naming.js";
import { php } from "./php.js";
import { python } from "./python.js";
import { ruby } from "./ruby.js";
import { rust } from "./rust.js";
import { dart, script } from "./script.js";

const swiftAndCSharp: Naming = { files: /\.(swift|cs)$/, classIs: "end" };

/** Rust comes before Go, which takes any failure that stands for a whole package. */
export const NAMINGS: Naming[] = [script, rust, go, python, java, kotlin, ruby, php, dart, swiftAndCSharp];

/** A file of any other language is left to the general rules. */
export function namingOf(file: string): Partial<Naming> {
  return NAMINGS.find(({ files }) => files.test(file)) ?? {};
}

/** A name as a person gives it, in the spelling of its file's results. */
export function runnerSpelling(file: string, name: string): string {
  return namingOf(file).respell?.(name) ?? name;
}
