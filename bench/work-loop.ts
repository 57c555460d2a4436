// What following the installed text costs: npx tsx bench/work-loop.ts [--answers]
import { play } from "./work-loop/play.js";
import { scenarios } from "./work-loop/scenarios.js";

const rows = ["| Change | Calls | KB of answers | With sealed specs: calls | KB |", "|---|--:|--:|--:|--:|"];
for (const scenario of scenarios) {
  const cells: (string | number)[] = [scenario.name];
  for (const isSealed of [false, true]) {
    const answers = await play(scenario, isSealed);
    const bytes = answers.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
    if (process.argv.includes("--answers"))
      for (const { role, asked, text } of answers) console.log(`${role}: ${asked}\n${text.trimEnd()}\n`);
    const { calls: mostCalls = Number.POSITIVE_INFINITY, bytes: mostBytes = Number.POSITIVE_INFINITY } = scenario.limit;
    if (answers.length > mostCalls || bytes > mostBytes) {
      console.error(`${scenario.name} is over its limit of ${JSON.stringify(scenario.limit)}.`);
      process.exitCode = 1;
    }
    cells.push(answers.length, (bytes / 1000).toFixed(1));
  }
  rows.push(`| ${cells.join(" | ")} |`);
}
console.log(rows.join("\n"));
