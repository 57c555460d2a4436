// Times the report on 1,000 specs. Run `npm run build`, then `npx tsx bench/report.ts`.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stringify } from "yaml";
import { launchChromium } from "../scripts/browser.js";
import { packageFile } from "../src/disk/installation.js";

const scratch = mkdtempSync(join(tmpdir(), "intentree-report-"));
const root = join(scratch, "project");
for (let at = 0; at < 1000; at++) {
  const scope = at < 40 ? `area${at}` : `area${at % 40}/module${at}`;
  const outcome = (number: number): string =>
    `Module ${at} keeps promise ${number}, which takes a sentence of usual length to state.`;
  const outcomes = { desired: [1, 2, 3].map(outcome), undesired: [4, 5].map(outcome) };
  const fields = { scope, description: `Does job ${at}.`, intent: "Serves those who need that job done.", outcomes };
  mkdirSync(join(root, scope), { recursive: true });
  writeFileSync(join(root, scope, ".aide"), `---\n${stringify(fields)}---\n`);
  writeFileSync(join(root, scope, "index.ts"), `export const job${at} = (): number => ${at};\n`);
}

const env = { ...process.env, XDG_CACHE_HOME: join(scratch, "cache") };
const cli = (command: string): Buffer =>
  execFileSync(process.execPath, [packageFile("dist/intentree.js"), "--root", root, command], { env, maxBuffer: 1e9 });
async function time(name: string, runs: number, work: (run: number) => unknown): Promise<void> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work(run);
    times.push(performance.now() - start);
  }
  console.log(`${name}: ${Math.round(times.sort((a, b) => a - b)[runs >> 1] ?? Number.NaN)} ms`);
}

const browser = await launchChromium();
try {
  await time("report, empty cache", 1, () => cli("report"));
  await time("report", 5, () => cli("report"));
  await time("status", 5, () => cli("status"));
  const file = join(root, ".aide/local/report.html");
  console.log(`size: ${(statSync(file).size / 1e6).toFixed(1)} MB`);
  const page = await browser.newPage();
  const painted = (): Promise<unknown> =>
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))");
  await time("open", 5, () => page.goto(pathToFileURL(file).href).then(painted));
  await time("first filter", 1, () => page.fill("#filter", "module7").then(painted));
  await time("filter", 5, (run) => page.fill("#filter", `module${run + 1}`).then(painted));
  await time("clear", 1, () => page.fill("#filter", "").then(painted));
  await time("expand all", 1, () => page.evaluate("document.getElementById('expand').click()").then(painted));
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
}
