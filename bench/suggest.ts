// Shows that suggesting tests for every spec takes time in proportion to promises plus tests, and fails if it does not.
//   tsx bench/suggest.ts
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { allSubjects } from "../src/anchor/promises/subject.js";
import { suggest } from "../src/anchor/promises/suggest/suggest.js";
import { Project } from "../src/disk/project.js";
import { medians } from "./timing.js";

/** In a smaller project a search is cheaper than its bound, since few words are in many files. */
const SPECS = 300;
const GROWTH = 4;
/** Linear growth gives 4, and comparing each promise with each test gives 16. */
const MOST_RATIO = 6;
/** Quick and wrong would not count. A few promises are made of common words alone, and fit any file. */
const LEAST_RIGHT = 0.95;
const PROMISES = 8;
const TESTS = 24;

type Layout = "beside the code" | "apart from the code";

/** Words in which a few are very common and most are rare, as in real names. */
function wordSource(): (count: number) => string {
  let state = 1;
  const word = (): string => {
    state = (state * 48271) % 2147483647;
    const rank = Math.floor(5000 ** (state / 2147483647));
    return `w${[...rank.toString(20)].map((digit) => "bcdfhjklmnpqrtvwxyza"[Number.parseInt(digit, 20)]).join("")}o`;
  };
  return (count) => Array.from({ length: count }, word).join(" ");
}

function writeProject(root: string, specs: number, layout: Layout): void {
  const words = wordSource();
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  for (let at = 0; at < specs; at++) {
    const name = `part${at}`;
    const titles = Array.from({ length: TESTS }, () => words(6));
    const promises = titles.slice(0, PROMISES).map((title) => `${title} ${words(6)}`);
    const tests = titles.map((title) => `it("${title}", () => {});\n`).join("");
    write(`src/${name}/code.js`, "export const value = 1;\n");
    write(`test/${name}.test.js`, `import "../src/${name}/code.js";\ndescribe("${words(2)}", () => {\n${tests}});\n`);
    if (layout === "beside the code") {
      write(`src/${name}/.aide`, `---\nscope: src/${name}\noutcomes:\n  desired: ${JSON.stringify(promises)}\n---\n`);
    } else {
      const sections = promises.map(
        (text) => `### Requirement: ${words(3)}\n${text}\n#### Scenario: A\n${words(12)}\n`,
      );
      write(`openspec/specs/${name}/spec.md`, sections.join("\n"));
    }
  }
}

/** The CPU time of suggesting for every spec, the building of the index included. */
async function suggestForAll(root: string, specs: number): Promise<number> {
  // A changed project is indexed again.
  writeFileSync(join(root, `touched-${performance.now()}`), "");
  const start = process.cpuUsage();
  const project = new Project(root);
  let right = 0;
  for (const subject of await allSubjects(project)) {
    const file = `test/${/part\d+/.exec(subject.name)?.[0]}.test.js::`;
    const { suggestions } = await suggest(project, subject);
    right += suggestions.filter(({ tests }) => tests[0]?.test.startsWith(file)).length;
  }
  if (right < LEAST_RIGHT * specs * PROMISES)
    throw new Error(`Only ${right} of ${specs * PROMISES} first suggestions are right.`);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const home = mkdtempSync(join(tmpdir(), "intentree-bench-"));
process.env.XDG_CACHE_HOME = join(home, "cache");
try {
  console.log(`Node ${process.version}, ${cpus()[0]?.model}. Each spec has ${PROMISES} promises and ${TESTS} tests.\n`);
  console.log(`| Specs | ${SPECS} specs | ${SPECS * GROWTH} specs | Ratio | Target |\n|---|--:|--:|--:|---|`);
  for (const layout of ["beside the code", "apart from the code"] as const) {
    const [small, large] = [SPECS, SPECS * GROWTH].map((specs) => {
      const root = join(home, `${layout} ${specs}`);
      writeProject(root, specs, layout);
      return () => suggestForAll(root, specs);
    }) as [() => Promise<number>, () => Promise<number>];
    const [few, many] = await medians(3, small, large);
    const missed = many / few > MOST_RATIO;
    if (missed) process.exitCode = 1;
    const cells = [layout, `${few.toFixed(0)} ms`, `${many.toFixed(0)} ms`, (many / few).toFixed(1)];
    console.log(`| ${cells.join(" | ")} | ≤ ${MOST_RATIO}${missed ? ", missed" : ""} |`);
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
