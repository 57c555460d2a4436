import { isTestFile } from "../code/test-files.js";
import { hasFlag, indexOfProgram } from "./command-line.js";
import type { Folder } from "./folder.js";
import { dependsOn } from "./package-scripts.js";
import type { ScriptRunner } from "./runner.js";

export const mocha: ScriptRunner = {
  name: "Mocha",
  startedBy: (words) => indexOfProgram(words, /^(_|ts-)?mocha(\.js)?$/) >= 0,
  direct: (folder, exec) => (dependsOn(folder, "mocha") ? `${exec} mocha` : undefined),
  reporting(words, folder) {
    if (hasFlag(words, /^(-w|--watch)$/)) return undefined;
    const report = folder.report("mocha.xml");
    return { report, flags: ["--reporter", "xunit", "--reporter-option", `output=${report}`] };
  },
};

/** The files that Mocha can leave out. */
export function filesToIgnore(folder: Folder, chosen: readonly string[]): string[] {
  return folder.files().filter((file) => {
    if (chosen.includes(file) || !/\.[cm]?[jt]sx?$/.test(file)) return false;
    const text = isTestFile(file) || /(^|\/)(tests?|specs?)\//.test(file) ? folder.text(file) : "";
    return /^(describe|it|suite|test|context)[.(]/m.test(text) && !servesEveryTest(text);
  });
}

/** Whether a file has a hook outside any suite, or sets something up for the whole process. */
export function servesEveryTest(text: string): boolean {
  return /^((before|after)(Each)?|setup|teardown|suiteSetup|suiteTeardown|\w+\.use)\(|^global(This)?\./m.test(text);
}
