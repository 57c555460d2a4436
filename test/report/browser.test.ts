import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { findChromium, launchChromium } from "../../scripts/browser.js";
import { folder, spec } from "../support/folders.js";
import { cli, type connect } from "../support/product.js";
import { hostile, mixedProject, ODD_FOLDER } from "./project.js";

const describeInChromium = (name, suite) =>
  findChromium()
    ? describe(name, suite)
    : describe.skip(`${name} (skipped: no Chromium on PATH or in CHROMIUM_PATH)`, suite);

function reportOf(root) {
  expect(cli(root, ["--root", root, "report"]).status).toBe(0);
  return pathToFileURL(join(root, ".aide/local/report.html")).href;
}

describeInChromium("the report", () => {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof connect>>;
  let url: string;
  let complaints = [];

  beforeAll(async () => {
    const project = await mixedProject();
    server = project.server;
    url = reportOf(project.root);
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  // Whatever a test does, the page asks for nothing, throws nothing and breaks no rule of its own policy.
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    const seen = complaints;
    complaints = [];
    expect(seen).toEqual([]);
  });

  async function open(options = {}, address = url) {
    const page = await browser.newPage({ offline: true, ...options });
    page.setDefaultTimeout(30_000);
    page.on("request", (request) => request.url() === address || complaints.push(request.url()));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    await page.goto(address);
    return page;
  }
  const texts = async (locator) => (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  const names = (page) => texts(page.locator("#specs summary:visible .name"));
  const row = (page, name) => page.locator(`#specs details:has(> summary .name:text-is("${name}"))`);

  it("shows each spec's proof and drift in words, and each outcome with its tests", async () => {
    const page = await open();
    expect(await texts(row(page, "cart").locator(".drift, .score, .state"))).toEqual([
      "in sync",
      "1/3 proven",
      "1 failing",
    ]);
    expect(await texts(row(page, "pay").locator(".drift, .state"))).toEqual(["code changed", "1 stale"]);
    expect(await texts(row(page, "broken").locator(".state"))).toEqual(["unreadable"]);
    await page.getByText("Expand all").click();
    const promises = await texts(row(page, "cart").locator(".promise"));
    expect(promises[0]).toBe("proven Sums the lines. desired[0] assumed cart/cart.test.js::sums");
    expect(promises[1]).toContain("failing Takes coupons. desired[1] assumed cart/cart.test.js::discounts");
    expect(promises[2]).toContain("unbound Must not happen: A debt.");
    expect(await row(page, "pay").locator(".changes").innerText()).toMatch(/added .*refund/);
  });

  it("shows a pack's claims beside their proof, and the tiers that status counts", async () => {
    const page = await open();
    expect(await texts(page.locator(".pack td"))).toEqual(["done proven", "partial tests claimed", "missing"]);
    const { tier_counts } = await server.call("aide_status");
    expect((await texts(page.locator(".tier .amount"))).map(Number)).toEqual(Object.values(tier_counts));
  });

  it("keeps every text of the project as text", async () => {
    const page = await open();
    await page.getByText("Expand all").click();
    const shown = await page.locator("body").innerText();
    for (const place of [
      "name",
      "description",
      "outcome",
      "test",
      "accepted",
      "seal",
      "title",
      "feature",
      "invariant",
    ]) {
      expect(shown).toContain(hostile(place));
    }
    expect(await names(page)).toContain(ODD_FOLDER);
    expect(await page.title()).toContain(hostile("name"));
    expect(await page.locator("img, #planted").count()).toBe(0);
    expect(await page.locator("script").count()).toBe(1);
    expect(await page.evaluate("window.ran")).toBeUndefined();
  });

  it("has a policy that would stop a script that got in", async () => {
    const page = await open();
    await page.evaluate(() =>
      document.body.append(Object.assign(document.createElement("script"), { text: "ran = 1" })),
    );
    expect(await page.evaluate("window.ran")).toBeUndefined();
    await expect.poll(() => complaints.join()).toContain("Content Security Policy");
    complaints = [];
  });

  it("filters by words and by state, and keeps the path to a match", async () => {
    const page = await open();
    const all = await names(page);
    await page.fill("#filter", "CART discounts");
    expect(await names(page)).toEqual([hostile("name"), "cart"]);
    expect(await texts(page.locator(".promise:visible .text"))).toEqual(["Takes coupons."]);
    await page.fill("#filter", "支払");
    expect((await names(page)).slice(1)).toEqual(["pay"]);
    await page.fill("#filter", "splits");
    expect(await texts(page.locator(".feature:visible .name"))).toEqual(["money.split"]);
    expect(await page.locator("#specs .no-match").isVisible()).toBe(true);
    await page.getByText("Clear filter").click();
    expect(await names(page)).toEqual(all);
    expect(await page.locator(".promise:visible").count()).toBe(0);

    await page.getByRole("button", { name: "failing" }).click();
    await page.getByRole("button", { name: "stale" }).click();
    expect((await names(page)).slice(1)).toEqual(["cart", "pay"]);
    await page.getByRole("button", { name: "code changed" }).click();
    expect((await names(page)).slice(1)).toEqual(["pay"]);
    expect(await page.getByRole("status").innerText()).toContain("1 of 6 match");
  });

  it("works by keyboard alone", async () => {
    const page = await open();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press("/", ..."charges", "ArrowDown", "ArrowDown", "ArrowLeft");
    expect(await texts(page.locator(":focus .name"))).toEqual(["pay"]);
    expect(await page.locator(":focus").evaluate((focused) => getComputedStyle(focused).outlineStyle)).toBe("solid");
    expect(await page.locator(".promise:visible").count()).toBe(0);
    await press("Enter");
    expect(await page.locator(".promise:visible").count()).toBe(1);
    await press("Escape", "/", "Tab", "Tab", "Space");
    expect(await names(page)).toEqual([hostile("name")]);

    await page.locator("#tier-1 a", { hasText: "cart/.aide" }).press("Enter");
    await expect.poll(() => texts(page.locator(":focus .name"))).toEqual(["cart"]);
    expect(await page.getByText("Takes coupons.", { exact: true }).isVisible()).toBe(true);
  });

  it.each(["light", "dark"])("has readable contrast in %s, and switches to the other", async (colorScheme) => {
    const page = await open({ colorScheme });
    await page.getByText("Expand all").click();
    const measure = () =>
      page.evaluate(() => {
        const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
        const luminance = (layers) => {
          for (const layer of layers) Object.assign(pen, { fillStyle: layer }).fillRect(0, 0, 1, 1);
          const linear = (value) => (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4);
          const [red, green, blue] = [...pen.getImageData(0, 0, 1, 1).data].map(linear);
          return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        };
        const behind = (node) => (node ? [...behind(node.parentElement), getComputedStyle(node).backgroundColor] : []);
        const ratios = [...document.querySelectorAll("body *:not(script)")]
          .filter((element) => [...element.childNodes].some((node) => node.nodeValue?.trim()))
          .map((element) => [luminance(behind(element)), luminance([getComputedStyle(element).color])])
          .map((pair) => (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05));
        return { dark: luminance(behind(document.body)) < 0.5, contrast: Math.min(...ratios) };
      });
    const { dark, contrast } = await measure();
    expect(dark).toBe(colorScheme === "dark");
    expect(contrast).toBeGreaterThanOrEqual(4.5);
    await page.getByRole("button", { name: "Dark" }).click();
    expect((await measure()).dark).toBe(!dark);
  });

  it.each([320, 800])("fits a window %i pixels wide", async (width) => {
    const page = await open({ viewport: { width, height: 700 } });
    await page.getByText("Expand all").click();
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(width);
  });

  it("can be read with scripts off", async () => {
    const page = await open({ javaScriptEnabled: false });
    await row(page, "cart").locator("summary").click();
    expect(await page.getByText("Takes coupons.", { exact: true }).isVisible()).toBe(true);
    expect(await page.locator("#filter").isVisible()).toBe(false);
  });

  it("finds one outcome among 1,000 specs", async () => {
    const scopes = Array.from({ length: 1000 }, (_, at) => `area${at % 20}/module${at}`);
    const root = folder(
      Object.fromEntries(scopes.map((scope) => [`${scope}/.aide`, spec({ scope, desired: [`Does ${scope}!`] })])),
    );
    const page = await open({}, reportOf(root));
    expect(await page.locator(".subject").count()).toBe(1000);
    await page.fill("#filter", "module777!");
    expect(await texts(page.locator(".promise:visible .text"))).toEqual(["Does area17/module777!"]);
  });
});
