// Makes docs/report.png again. Run `npm run build`, then `npx tsx scripts/report-picture.ts`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageFile } from "../src/disk/installation.js";
import { launchChromium } from "./browser.js";
import { buildSample } from "./report-sample.js";

const WIDTH = 1280;

const browser = await launchChromium();
const root = mkdtempSync(join(tmpdir(), "intentree-sample-"));
try {
  const report = pathToFileURL(buildSample(root)).href;
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 2000 }, colorScheme: "light" });
  await page.goto(report);
  await page.locator(".subject summary", { hasText: "failing" }).first().click();
  await page.mouse.move(0, 0);
  const last = await page.locator("#specs").boundingBox();
  const height = last ? last.y + last.height + 18 : 1000;
  await page.screenshot({ path: packageFile("docs/report.png"), clip: { x: 0, y: 0, width: WIDTH, height } });
} finally {
  await browser.close();
  rmSync(root, { recursive: true, force: true });
}
