import { hasFlag, indexOfProgram, valuesOf } from "./command-line.js";
import { dependsOn } from "./package-scripts.js";
import type { ScriptRunner } from "./runner.js";

export const vitest: ScriptRunner = {
  name: "Vitest",
  startedBy(words) {
    const at = indexOfProgram(words, /^vitest(\.mjs)?$/);
    return at >= 0 && !/^(bench|list|init|typecheck)$/.test(words[at + 1] ?? "");
  },
  direct: (folder, exec) => (dependsOn(folder, "vitest") ? `${exec} vitest run` : undefined),
  reporting(words, folder) {
    if (hasFlag(words, /^(--reporter|--outputFile.*|--watch|-w|--ui|watch|dev|--root|-r)$/)) return undefined;
    // With another root, the report would be written there, and its paths would start from there.
    const settings = folder.files(0).filter((file) => /^vite(st)?\..*[jt]s$/.test(file));
    if ([...settings, ...valuesOf(words, /^(-c|--config)$/)].some((file) => /\broot\b/.test(folder.text(file))))
      return undefined;
    const report = folder.report("vitest.xml");
    const once = hasFlag(words, /^(--)?run$/) ? [] : ["--run"];
    return { report, flags: [...once, "--reporter=default", "--reporter=junit", `--outputFile.junit=${report}`] };
  },
};
