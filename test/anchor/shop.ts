// A small project with real tests, for either runner.
import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { folder, spec } from "../support/folders.js";
import { cli, connect } from "../support/product.js";

const modules = fileURLToPath(new URL("../../node_modules", import.meta.url));

export const RUNNERS = {
  vitest: {
    module: "vitest",
    command: "node node_modules/vitest/vitest.mjs run --reporter=junit --outputFile=report.xml",
    only: (name) => `-t "${name}"`,
  },
  node: {
    module: "node:test",
    command: "node --test --test-reporter=junit --test-reporter-destination=report.xml",
    only: (name) => `--test-name-pattern="${name}"`,
  },
};

export const SUMS = "src/cart/cart.test.js::sums the lines";
export const FLOOR = "src/cart/cart.test.js::never goes below zero";
export const OUTCOMES = {
  desired: ["The total is the sum of the line prices.", "A coupon lowers the total by its amount."],
  undesired: ["A total below zero."],
};

export const cartSpec = (changes = {}) => spec({ scope: "src/cart", ...OUTCOMES, ...changes });

export const testFile = (runner, body) =>
  `import assert from "node:assert";\nimport { describe, it } from "${RUNNERS[runner].module}";\n${body}`;

export function shopFiles(runner = "node") {
  return {
    "package.json": JSON.stringify({ name: "shop", type: "module" }),
    ".gitignore": "node_modules\nreport.xml\n",
    ".aide/intent.aide": spec({ description: "A shop.", desired: ["Prices are exact to the cent."], undesired: [] }),
    ".aide/config.yaml": `tests:\n  - command: ${RUNNERS[runner].command}\n    report: report.xml\n`,
    "src/cart/.aide": cartSpec(),
    "src/cart/cart.js": `import { round } from "../money/money.js";

export function total(lines, coupon = 0) {
  const sum = lines.reduce((all, line) => all + line, 0);
  return round(Math.max(sum - coupon, 0));
}
`,
    "src/cart/cart.test.js": testFile(
      runner,
      `import { total } from "./cart.js";

describe("cart", () => {
  it("sums the lines", () => assert.equal(total([1, 2]), 3));
  it("never goes below zero", () => assert.equal(total([1], 5), 0));
  it.skip("takes a coupon", () => assert.equal(total([5], 1), 4));
});
`,
    ),
    "src/money/.aide": spec({ scope: "src/money", description: "Rounds money.", desired: ["Half a cent rounds up."] }),
    "src/money/money.js": "export const round = (amount) => Math.round(amount * 100) / 100;\n",
    "src/mail/.aide": spec({ scope: "src/mail", description: "Sends mail.", desired: ["Each order is confirmed."] }),
    "src/mail/mail.js": 'export const subject = () => "Your order";\n',
  };
}

/** The project on disk with a server on it. */
export async function shop(runner = "node", files = {}) {
  const root = folder({ ...shopFiles(runner), ...files });
  if (runner === "vitest") symlinkSync(modules, join(root, "node_modules"), "junction");
  return open(root, runner);
}

export async function open(root, runner = "node") {
  const server = await connect(root);
  const anchor = (input = {}) => server.call("aide_anchor", { spec: "src/cart", ...input });
  return {
    ...server,
    root,
    anchor,
    bind: (promise, ...tests) => anchor({ operation: "bind", promise, tests }),
    seal: (path = "src/cart") => anchor({ operation: "seal", spec: path, note: "Reviewed." }),
    record: (...reports) =>
      server.call("aide_anchor", { operation: "record", reports: reports.length ? reports : ["report.xml"] }),
    verify: () => cli(root, ["verify"]),
    /** Runs the tests with no help from the product. */
    run: (flags = "") => spawnSync(`${RUNNERS[runner].command} ${flags}`, { cwd: root, shell: true }),
    proofs: async (path = "src/cart") => (await anchor({ spec: path })).promises.map((each) => each.proof),
    proof: async (id = "desired[0]") => (await anchor()).promises.find((each) => each.id === id).proof,
    drift: async (path = "src/cart") => (await anchor({ spec: path })).drift,
  };
}

/** Lets the file system's clock move on, so that what is written next is the newer. */
export const later = () => new Promise((resume) => setTimeout(resume, 15));
