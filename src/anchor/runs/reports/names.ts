// Runners join a test's suites and name in different ways, and add their own suffix to a parametrised case.

import type { TestResult } from "../../../../schemas/results.js";
import type { ReportCase } from "../../../runners/report.js";

export type TestName = Pick<TestResult, "parts" | "variant">;

/** The suites and the name that a runner has joined. */
export function partsOf(name: string): string[] {
  return name.split(/ > | › |::/);
}

/** A name with every way of joining its parts made one. */
export function plainName(...parts: string[]): string {
  return partsOf(parts.join(" ")).join(" ").replace(/\s+/g, " ").trim().normalize();
}

/** The names by which a test can be bound: whole, or less any of its leading suites. */
export function namesOf({ parts, variant }: TestName): string[] {
  const tails = parts.map((_, at) => plainName(...parts.slice(at)));
  // RSpec writes `Cart#total`, with no space before a suite that names a method.
  const method = parts.findIndex((part, at) => at > 0 && at < parts.length - 1 && /^[#.]/.test(part));
  for (let at = 0; at < method; at++)
    tails.push(plainName(parts.slice(at, method).join(" ") + parts.slice(method).join(" ")));
  if (!variant) return tails;
  if (!variant.startsWith("/")) return [...tails, ...tails.map((tail) => plainName(tail + variant))];
  // Go numbers the subtests that repeat a name, as in `negative#01`.
  const paths = new Set([variant, variant.replace(/(?<!\/)#\d{2,}(?=\/|$)/g, "")]);
  const names = (path: string): string[] => [
    ...tails.map((tail) => plainName(tail + path)),
    path.slice(path.lastIndexOf("/") + 1),
  ];
  return [...tails, ...[...paths].flatMap(names)];
}

/** Whether a name fits a pattern in which `*` is any text. Where that is none, the spaces around it are one, or gone. */
export function fitsPattern(name: string, pattern: string): boolean {
  if (!pattern.includes("*")) return name === pattern;
  const text = name === "" ? " " : ` ${name} `;
  const [first = "", ...pieces] = ` ${pattern} `.split("*");
  const last = pieces.pop() ?? "";
  if (!text.startsWith(first)) return false;
  let at = first.length;
  const from = (piece: string): number => (piece.startsWith(" ") && text[at - 1] === " " ? at - 1 : at);
  for (const piece of pieces) {
    const found = text.indexOf(piece, from(piece));
    if (found < 0) return false;
    at = found + piece.length;
  }
  return text.length - last.length >= from(last) && text.endsWith(last);
}

/** The pattern for a name as the source gives it, such as `adds %i and $b`. */
export function templatePattern(name: string): string {
  return plainName(name.replace(/%[sdifjop#$]|\$\{[^}]{0,200}\}|\$[\w.#]+/g, "*"));
}

/** The parts of a case's name as far as the report alone tells them. */
export function splitName({ name, classname, suites }: ReportCase): string[] {
  // Jest's reporter joins suites and name with a space, and gives only the outermost suite apart.
  const outer = suites.at(-1);
  if (outer && classname === name && name.startsWith(`${outer} `)) return [outer, name.slice(outer.length + 1)];
  return partsOf(name).map((part) => part.trim());
}

/** The names under which a case may be declared, the most exact first. */
export function spellingsOf(each: ReportCase): string[] {
  const last = splitName(each).at(-1) ?? "";
  const inSuites = [plainName(...each.suites, each.name), plainName(each.classname, each.name)];
  const lessVariant = /^\w+[[(/]/.test(last) ? [last.split(/[[(/]/)[0] ?? ""] : [];
  return [...inSuites, plainName(each.name), plainName(last), ...lessVariant];
}

/** Mocha lists a hook that failed as a test, under such a title. */
export function isHookTitle(title = ""): boolean {
  return /^ ?"(before|after) (all|each)" hook/.test(title);
}
