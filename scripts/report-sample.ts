// A small shop whose specs are in a mix of states. Each state comes from real test runs and real edits.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { stringify } from "yaml";
import { packageFile } from "../src/disk/installation.js";

/** An outcome, and for one that is bound, its test's name and the expression that has to hold. */
type Outcome = [text: string, test?: string, holds?: string];

interface Module {
  description: string;
  intent: string;
  code: string[];
  desired: Outcome[];
  undesired: Outcome[];
}

const MODULES: Record<string, Module> = {
  ".": {
    description: "Sells groceries online and in person.",
    intent: "Neighbours pay the same fair price wherever they buy.",
    code: ["withVat = (pence) => Math.round(pence * 1.2)"],
    desired: [["Every price includes VAT.", "adds VAT", "m.withVat(100) === 120"]],
    undesired: [["A price with a fraction of a penny.", "rounds to a penny", "m.withVat(3) === 4"]],
  },
  storefront: {
    description: "The web shop that customers see.",
    intent: "Customers find a product and buy it in under a minute, on any phone.",
    code: [
      "price = (pence) => '£' + (pence / 100).toFixed(2)",
      "split = (pence) => [pence >> 1, pence - (pence >> 1)]",
    ],
    desired: [["Prices show pounds and pence.", "formats pounds", "m.price(250) === '£2.50'"]],
    undesired: [["A penny lost in a split bill.", "splits evenly", "m.split(5).join() === '2,3'"]],
  },
  "storefront/cart": {
    description: "Adds up lines and applies coupons.",
    intent: "Shoppers see exactly what they will pay before they commit to it.",
    code: ["total = (lines, coupon = 0) => Math.max(0, lines.reduce((a, b) => a + b, 0) - coupon)"],
    desired: [
      ["The total is the sum of the line prices.", "sums the lines", "m.total([200, 50]) === 250"],
      ["A coupon comes off the total once.", "takes a coupon off", "m.total([200], 50) === 150"],
    ],
    undesired: [["A total below zero.", "stops at zero", "m.total([200], 500) === 0"]],
  },
  "storefront/checkout": {
    description: "Turns a cart into an order.",
    intent: "An order is placed once, with the delivery charge that was shown.",
    code: ["delivery = (total) => (total >= 4000 ? 0 : 395)", "canOrder = (lines) => lines.length > 0"],
    desired: [
      ["Delivery is free from £40.", "delivers free from 40", "m.delivery(4000) === 0"],
      ["Smaller orders pay £3.95.", "charges small orders", "m.delivery(3999) === 395"],
    ],
    undesired: [["An order with no lines.", "refuses an empty cart", "!m.canOrder([])"]],
  },
  "storefront/checkout/payment": {
    description: "Charges a card exactly once.",
    intent: "Customers can retry a payment without fear of paying twice.",
    code: ["charge = (done, key) => new Set([...done, key])", "mask = (card) => card.slice(-4)"],
    desired: [["Receipts show the last four digits.", "masks the card", "m.mask('00001234') === '1234'"]],
    undesired: [["A second charge on retry.", "charges once", "m.charge(['a'], 'a').size === 1"]],
  },
  "storefront/search": {
    description: "Finds products by name.",
    intent: "Shoppers find a product however they type its name.",
    code: ["find = (names, word) => names.filter((name) => name.toLowerCase().includes(word.toLowerCase()))"],
    desired: [
      ["Letter case makes no difference.", "ignores case", "m.find(['Tea'], 'TEA').length === 1"],
      ["Part of a name is enough.", "matches a part", "m.find(['Teapot'], 'pot').length === 1"],
    ],
    undesired: [["A product that is sold out, listed first."]],
  },
  till: {
    description: "The counter's point of sale.",
    intent: "Staff serve a queue quickly, even when the network is down.",
    code: ["change = (paid, due) => Math.max(0, paid - due)", "price = (pence) => '£' + (pence / 100).toFixed(2)"],
    desired: [["The display shows pounds and pence.", "formats pounds", "m.price(5) === '£0.05'"]],
    undesired: [["Change given on a short payment.", "gives no change when short", "m.change(100, 250) === 0"]],
  },
  "till/refunds": {
    description: "Takes goods back.",
    intent: "A customer with a receipt gets back what they paid.",
    code: ["inTime = (days) => days <= 30", "refund = (paid, asked) => Math.min(paid, asked)"],
    desired: [["Goods come back within 30 days.", "accepts day 30", "m.inTime(30)"]],
    undesired: [["A refund above the price paid.", "caps the refund", "m.refund(100, 900) === 100"]],
  },
};

const FEATURES = [
  { id: "money.format", spec: "Shows an amount as pounds and pence.", invariant: "Always two decimals." },
  { id: "money.split", spec: "Splits a bill so that the parts add up." },
];

/** Builds the shop in `root` with the built CLI, and writes its report there. */
export function buildSample(root: string): string {
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  const edit = (path: string, from: string, to: string): void =>
    write(path, readFileSync(join(root, path), "utf8").replace(from, to));
  const attempt = (...words: string[]): { status: number | null; stdout: string } =>
    spawnSync(process.execPath, [packageFile("dist/intentree.js"), "--root", root, "--json", ...words], {
      encoding: "utf8",
    });
  const cli = (...words: string[]): void => {
    const { status, stdout } = attempt(...words);
    if (status !== 0) throw new Error(`intentree ${words.join(" ")} failed: ${stdout}`);
  };
  const spec = (scope: string, { description, intent, desired, undesired }: Omit<Module, "code">): string => {
    const outcomes = { desired: desired.map(([text]) => text), undesired: undesired.map(([text]) => text) };
    return `---\n${stringify({ scope, description, intent, outcomes })}---\n`;
  };

  for (const [folder, name] of [[".", "corner-shop"], ["storefront"], ["till"]] as const) {
    const main = name ? undefined : `${folder}.js`;
    write(`${folder}/package.json`, JSON.stringify({ name: name ?? folder, type: "module", main }));
  }
  const command = "node --test --test-reporter=junit --test-reporter-destination=.aide/junit.xml";
  write(".aide/config.yaml", stringify({ tests: [{ command, report: ".aide/junit.xml" }] }));
  write(".gitignore", "junit.xml\n");

  const bindings: string[][] = [];
  for (const [folder, module] of Object.entries(MODULES)) {
    const stem = folder === "." ? "shop" : basename(folder);
    const file = posix.join(folder, stem);
    const tests = [`import assert from "node:assert";`, `import test from "node:test";`];
    tests.push(`import * as m from "./${stem}.js";`);
    for (const kind of ["desired", "undesired"] as const) {
      for (const [at, [, test, holds]] of module[kind].entries()) {
        if (!test) continue;
        // The runner's report names no files, so a name has to be unique in the project.
        const name = folder === "till" ? `till ${test}` : test;
        tests.push(`test("${name}", () => assert(${holds}));`);
        bindings.push(["--spec", folder, "--promise", `${kind}[${at}]`, "--tests", `${file}.test.js::${name}`]);
      }
    }
    write(folder === "." ? ".aide/intent.aide" : `${folder}/.aide`, spec(folder, module));
    write(`${file}.js`, module.code.map((line) => `export const ${line};\n`).join(""));
    write(`${file}.test.js`, `${tests.join("\n")}\n`);
  }

  cli("artifact", "scan");
  cli("canonical", "init", "shop/money", "--title", "Money");
  const columns = ["spec", "invariant"].map((id) => ({ id, type: "text" }));
  const matrix = { schema: "ae.canonical_matrix.v1", concept: "shop/money", version: 1, column_schema: columns };
  write(".ae_hub/canonical/shop/money/matrix.yaml", stringify({ ...matrix, features: FEATURES }));
  for (const pack of ["storefront", "till"]) cli("artifact", "link", pack, "--canonical", "shop/money");
  for (const [pack, id, test] of [
    ["storefront", "money.format", "formats pounds"],
    ["storefront", "money.split", "splits evenly"],
    ["till", "money.format", "till formats pounds"],
  ] as const) {
    cli("artifact", "set", pack, "--id", id, "--cells", '{"impl":"done","tests":"yes"}');
    bindings.push(["--pack", pack, "--promise", id, "--tests", `${pack}/${pack}.test.js::${test}`]);
  }
  cli("artifact", "set", "till", "--id", "money.split", "--cells", '{"impl":"planned"}');
  for (const binding of bindings) cli("anchor", "bind", ...binding);
  for (const folder of Object.keys(MODULES).filter((name) => name !== "storefront/search")) {
    cli("anchor", "seal", "--spec", folder, "--note", "Reviewed for the spring release.");
  }
  for (const pack of ["storefront", "till"])
    cli("anchor", "seal", "--pack", pack, "--note", "Checked against the pack.");

  edit("storefront/cart/cart.js", "Math.max(0, ", "(");
  edit("till/refunds/.aide", "30 days", "60 days");
  // The run fails, as it is meant to: the cart's total can now go below zero.
  attempt("verify");
  edit("storefront/checkout/payment/payment.js", "card.slice(-4)", "card.trim().slice(-4)");
  cli("report");
  return join(root, ".aide/local/report.html");
}
