// Finds the files of a case of which the report gives only the name.
import { textOf } from "../../../code/resolvers/resolver.js";
import type { Project } from "../../../disk/project.js";
import type { ReportCase } from "../../../runners/report.js";
import { declarationsOf } from "./declarations.js";
import type { Location, Locator } from "./locator.js";
import { fitsPattern, plainName, spellingsOf, splitName } from "./names.js";

interface Choice {
  /** Whether the case could be from a file at all. */
  fits(file: string): boolean;
  /** The likeliest of the files that declare its name. */
  prefer?(files: string[]): Promise<string[]>;
}

export async function locateByName(each: ReportCase, locator: Locator, choice: Choice): Promise<Location> {
  return { files: [...new Set(await filesDeclaring(each, locator, choice))], byName: true };
}

async function filesDeclaring(each: ReportCase, locator: Locator, { fits, prefer }: Choice): Promise<string[]> {
  const { project, testFiles } = locator;
  const name = plainName(splitName(each).at(-1) ?? "");
  const { dynamic } = await testFiles.declaring(name);
  const generating = (wanted: (pattern: string) => boolean): string[] =>
    dynamic
      .filter(
        ([file, { patterns }]) =>
          fits(file) && patterns.some((pattern) => wanted(pattern) && fitsPattern(name, pattern)),
      )
      .map(([file]) => file);
  // A pattern with no text of its own fits every name, and so says nothing against a file that spells the name out.
  const byPattern = generating((pattern) => /[\p{L}\d]/u.test(pattern));
  // Unless it takes its names from a table, and the name stands in that.
  const possible = generating(() => true);
  const byTable = possible.filter((file) => quotes(project, file, name));

  for (const spelling of spellingsOf(each)) {
    const fixed = (await testFiles.declaring(spelling)).fixed.filter(fits);
    const matching = prefer ? await prefer(fixed) : fixed;
    if (matching.length > 0) return spelling === name ? [...matching, ...byPattern, ...byTable] : matching;
  }
  if (each.isSuite) return [];
  const generated = [byPattern, byTable].find((files) => files.length > 0) ?? possible;
  if (generated.length > 0) return generated;

  // No source shows the name. A binding's word is taken only for a file whose tests cannot be read at all.
  const claimed: string[] = [];
  for (const file of spellingsOf(each).flatMap((spelling) => testFiles.boundUnder(spelling))) {
    if (fits(file) && (await declarationsOf(project, file)).fixed.length === 0) claimed.push(file);
  }
  return claimed;
}

/** Whether a file has a string that is just this name. */
export function quotes(project: Project, file: string, name: string): boolean {
  const text = project.once(`text ${file}`, () => textOf(project, file));
  return ['"', "'", "`"].some((quote) => text.includes(quote + name + quote));
}
