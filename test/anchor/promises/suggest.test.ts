import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bind } from "../../../src/anchor/locks/edits.js";
import { termsOf } from "../../../src/anchor/promises/similarity.js";
import { allSubjects } from "../../../src/anchor/promises/subject.js";
import { suggest } from "../../../src/anchor/promises/suggest/suggest.js";
import { MOST_PER_WORD, overlap, Rarity, WordSearch, wordsOf } from "../../../src/anchor/promises/suggest/words.js";
import { Project } from "../../../src/disk/project.js";
import { folder, spec, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { cartSpec, RUNNERS, shop, testFile } from "../shop.js";

const its = (...names) => names.map((name) => `it(${JSON.stringify(name)}, () => {});\n`).join("");
const suite = (name, body) => `describe(${JSON.stringify(name)}, () => {\n${body}});\n`;
const requirement = (name, text, more = "") => `## Requirements\n\n### Requirement: ${name}\n\n${text}\n\n${more}`;
const module = (desired, undesired = []) => spec({ scope: "src/cart", description: "A part.", desired, undesired });

async function subjectIn(root) {
  const project = new Project(root);
  const [subject] = await allSubjects(project);
  return { project, subject };
}

async function suggested(root) {
  const { project, subject } = await subjectIn(root);
  return suggest(project, subject);
}

async function firsts(files) {
  return (await suggested(folder(files))).suggestions.map(({ tests }) => tests[0]?.test);
}

describe("suggest", () => {
  const EXPORT = { "openspec/specs/invoice/spec.md": requirement("Output", "It SHALL print JSON.") };
  const SAME = its("prints JSON");

  it.each([
    ["file", "test/invoice.test.js", SAME],
    ["folder", "test/invoice/z.test.js", SAME],
    ["suite", "test/z.test.js", suite("invoice", SAME)],
    ["import", "test/z.test.js", `import "../src/invoice.js";\n${SAME}`],
  ])("tells equal tests apart by the name of a %s", async (_by, path, text) => {
    const files = { ...EXPORT, "src/invoice.js": "", "test/b.test.js": SAME, [path]: text };
    expect(await firsts(files)).toEqual([`${path}::prints JSON`]);
  });

  it("offers a suite whose tests are all made from a table, under a name that its results prove", async () => {
    const table = (name) => suite(name, "for (const n of [1, 2]) it(String(n), () => {});\n");
    const root = folder({
      "package.json": JSON.stringify({ type: "module" }),
      ".aide/config.yaml":
        "tests:\n  - { command: node --test, report: .aide/local/js/*.report, add_reporter: true }\n",
      "src/cart/.aide": module(["Tax is rounded down."]),
      "src/cart/a.test.js": `import { describe, it } from "node:test";\n${table("addLine")}${table("roundTax")}`,
    });
    const { project, subject } = await subjectIn(root);
    const { test } = (await suggest(project, subject)).suggestions[0].tests[0];
    expect(test).toBe("src/cart/a.test.js::roundTax");
    await bind(project, subject, "desired[0]", [test]);
    expect(JSON.parse(cli(root, ["verify", "--json"]).stdout).data.proofs).toMatchObject({ proven: 1 });
  });

  it.each([
    ["a spec apart from the code", EXPORT],
    ["a module", { "src/cart/.aide": module(["It prints JSON."]) }],
  ])("prefers, for %s, a test that was seen to load the code", async (_kind, specs) => {
    // No reading of the source tells what these load.
    const loading = (name) =>
      `import { it } from "node:test";\nit("prints JSON", () => import(["../src", "${name}.js"].join("/")));\n`;
    const root = folder({
      ...specs,
      "package.json": JSON.stringify({ type: "module" }),
      "src/cart/invoice.js": "",
      "src/main.js": "",
      "test/b.test.js": loading("main"),
      "test/z.test.js": loading("cart/invoice"),
    });
    const first = async () => (await suggested(root)).suggestions[0].tests[0].test;
    expect(await first()).toBe("test/b.test.js::prints JSON");
    write(root, { ".aide/config.yaml": `tests: [{command: "${RUNNERS.node.command}", report: report.xml}]` });
    cli(root, ["verify"]);
    expect(await first()).toBe("test/z.test.js::prints JSON");
  });

  it("reads a requirement's scenarios, whatever the line ends", async () => {
    const scenario = "#### Scenario: Expired card\n\n- **WHEN** the card has expired\n- **THEN** ask for another\n";
    const text = requirement("Safety", "It SHALL be safe.", scenario);
    const tests = { "test/b.test.js": its("adds tax", "asks again for an expired card") };
    for (const content of [text, `\uFEFF${text.replaceAll("\n", "\r\n")}`]) {
      const files = { ...tests, "openspec/specs/pay/spec.md": content };
      expect(await firsts(files)).toEqual(["test/b.test.js::asks again for an expired card"]);
    }
  });

  it.each([
    [
      "cart.test.js",
      its("accepts an expired coupon code", "rejects a coupon that has expired"),
      "rejects a coupon that has expired",
    ],
    [
      "test_cart.py",
      "def test_accepts_expired_coupon(): pass\ndef test_expired_coupon_is_not_taken(): pass\n",
      "test_expired_coupon_is_not_taken",
    ],
  ])("prefers, in %s, the test which shows that an undesired outcome does not happen", async (name, text, denying) => {
    const outcome = ["An expired coupon is accepted."];
    const [desired, undesired] = await firsts({
      "src/cart/.aide": module(outcome, outcome),
      [`src/cart/${name}`]: text,
    });
    expect(desired).toContain("accepts");
    expect(undesired).toBe(`src/cart/${name}::${denying}`);
  });

  it.each([
    ["A valid coupon is refused.", "accepts a valid coupon"],
    ["A coupon is accepted when it is not valid.", "refuses a coupon unless it is valid"],
    ["Never accept a coupon unless it is valid.", "refuses a coupon unless it is valid"],
  ])("takes the opposite of the undesired outcome %s", async (outcome, test) => {
    const tests = its("accepts a valid coupon", "refuses a coupon unless it is valid");
    const files = { "src/cart/.aide": module([], [outcome]), "src/cart/cart.test.js": tests };
    expect(await firsts(files)).toEqual([`src/cart/cart.test.js::${test}`]);
  });

  it("suggests a suite whose tests all fit, and one test where only that fits", async () => {
    const coupons = suite("coupons", its("lower the total", "apply once", "expire"));
    const shipping = suite("shipping", its("is free above fifty", "is dearer abroad", "takes three days"));
    const files = {
      "src/cart/.aide": module(["Coupons lower the total, apply once and expire.", "Shipping is dearer abroad."]),
      "src/cart/cart.test.js": coupons + shipping,
    };
    expect(await firsts(files)).toEqual(["src/cart/cart.test.js::coupons", "src/cart/cart.test.js::is dearer abroad"]);
  });

  it("names a suite with those around it where its own name is taken", async () => {
    const errors = (...names) => suite("errors", its(...names));
    const files = {
      "src/cart/.aide": module(["Refund errors name the order, the amount and the bank."]),
      "src/cart/cart.test.js":
        suite("refund", errors("name the order", "name the amount", "name the bank") + its("is quick", "is logged")) +
        suite("login", errors("hide the password", "are slow")),
    };
    expect(await firsts(files)).toEqual(["src/cart/cart.test.js::refund > errors"]);
  });

  it("puts a test that cites a requirement's id first", async () => {
    const files = {
      "specs/001-pay/spec.md": "# Pay\n\n## Requirements\n\n- **FR-001**: The system MUST send a receipt.\n",
      "test/pay.test.js": its("sends a receipt", "FR-001 mails the buyer", "FR-0011 is another"),
    };
    expect(await firsts(files)).toEqual(["test/pay.test.js::FR-001 mails the buyer"]);
  });

  it("does not give an id that two specs share to the other spec's test", async () => {
    const feature = (text) => `# A\n\n## Requirements\n\n- **FR-001**: The system MUST ${text}.\n`;
    const files = {
      "specs/001-pay/spec.md": feature("send a receipt"),
      "specs/002-search/spec.md": feature("find products"),
      "test/pay.test.js": its("sends a receipt"),
      "test/search.test.js": its("FR-001 finds products"),
    };
    expect(await firsts(files)).toEqual(["test/pay.test.js::sends a receipt"]);
  });

  it("is not led by a turn of phrase that every spec has", async () => {
    const phrase = "In accordance with company policy, the system";
    const others = ["mail", "search", "stock", "tax"].map((name) => [
      `openspec/specs/${name}/spec.md`,
      requirement(name, `${phrase} SHALL ${name}.`),
    ]);
    const files = {
      ...Object.fromEntries(others),
      "openspec/specs/billing/spec.md": requirement("Output", `${phrase} SHALL send a receipt.`),
      "test/b.test.js": its("follows company policy"),
      "test/z.test.js": its("sends one receipt"),
    };
    expect(await firsts(files)).toEqual(["test/z.test.js::sends one receipt"]);
  });

  it("suggests nothing where no word is shared, or there are no tests", async () => {
    expect(await firsts({ ...EXPORT, "test/b.test.js": its("adds tax") })).toEqual([undefined]);
    expect(await firsts(EXPORT)).toEqual([undefined]);
  });

  it("finds a module's own test among more namesakes than a word keeps", async () => {
    const others = Array.from({ length: MOST_PER_WORD + 2 }, (_, at) => [`a/${at}.test.js`, SAME]);
    const own = { "src/cart/.aide": module(["It prints JSON."]), "src/cart/z.test.js": SAME + its("adds tax") };
    expect(await firsts({ ...Object.fromEntries(others), ...own })).toEqual(["src/cart/z.test.js::prints JSON"]);
  });

  it("counts the tests of a bound suite as claimed, and sees a test that was added since", async () => {
    const text = suite("cart", suite("coupons", its("apply once", "expire")) + its("adds tax"));
    const root = folder({ "src/cart/.aide": module(["Coupons work."]), "src/cart/cart.test.js": text });
    expect((await suggested(root)).unclaimed).toHaveLength(3);
    const { project, subject } = await subjectIn(root);
    await bind(project, subject, "desired[0]", ["src/cart/cart.test.js::coupons"]);
    write(root, { "src/cart/more.test.js": its("rounds") });
    expect(await suggested(root)).toEqual({
      suggestions: [],
      unclaimed: ["src/cart/cart.test.js::adds tax", "src/cart/more.test.js::rounds"],
    });
  });
});

describe("intentree anchor", () => {
  const FILE = "src/cart/cart.test.js";
  const NESTED =
    suite("coupons", its("apply once", "expire") + suite("errors", its("name the code", "are logged"))) +
    suite("refunds", its("expire") + suite("errors", its("name the bank", "are logged"))) +
    `for (const land of ["Peru", "Chad"]) {
      describe(\`in \${land}\`, () => { describe("duty", () => { ${its("apply once", "is paid")} }); });
      it(\`ships to \${land}\`, () => {});
    }
    it.todo("wraps gifts");`;

  it.each(Object.keys(RUNNERS))("proves every name that suggest offers, under %s", async (runner) => {
    const desired = ["Coupons apply once.", "Errors name the code.", "Refund errors are logged.", "Refunds expire."];
    desired.push("Duty is paid and applies once.", "It ships, and wraps gifts.");
    const { root, anchor, bind, verify, proofs } = await shop(runner, {
      "src/cart/.aide": cartSpec({ desired, undesired: [] }),
      [FILE]: testFile(runner, NESTED),
    });
    const { suggestions, unclaimed } = await anchor({ operation: "suggest" });
    const offered = [...new Set([...suggestions.flatMap(({ tests }) => tests.map(({ test }) => test)), ...unclaimed])];
    const expected = ["coupons > errors", "refunds > errors", "duty > apply once", "ships to *"];
    expect(offered).toEqual(expect.arrayContaining(expected.map((name) => `${FILE}::${name}`)));

    write(root, { "src/cart/.aide": cartSpec({ desired: offered, undesired: [] }) });
    for (const [at, test] of offered.entries()) {
      expect((await bind(`desired[${at}]`, test)).warnings, test).toEqual([]);
    }
    verify();
    expect((await proofs()).map((proof, at) => [offered[at], proof])).toEqual(offered.map((test) => [test, "proven"]));
  });

  it("binds a suite, which fails with any test in it and with none outside", async () => {
    const tests = (inside, outside) =>
      testFile(
        "node",
        `${suite("coupons", `${its("expire")}it("apply once", () => assert(${inside}));`)}
        it("adds tax", () => assert(${outside}));`,
      );
    const { root, verify, proof } = await shop("node", { [FILE]: tests(true, false) });
    expect(cli(root, ["anchor", "bind", "src/cart", "desired[1]", `${FILE}::coupons`]).status).toBe(0);
    verify();
    expect(await proof("desired[1]")).toBe("proven");
    write(root, { [FILE]: tests(false, true) });
    verify();
    expect(await proof("desired[1]")).toBe("failing");
  });

  it("prints a few of the unbound tests, those of the suggested file first", () => {
    const root = folder({
      "openspec/specs/invoice/spec.md": requirement("Output", "It SHALL print JSON."),
      "test/b.test.js": its(...Array.from({ length: 30 }, (_, at) => `case ${at}`)),
      "test/invoice.test.js": its("prints JSON", "rounds"),
    });
    const { stdout } = cli(root, ["anchor", "suggest", "openspec/specs/invoice"]);
    expect(stdout).toContain("promise\n  test/invoice.test.js::prints JSON\n  test/invoice.test.js::rounds\n");
    expect(stdout).toContain("12 more");
  });
});

describe("the word search", () => {
  it.each([
    "create creates created creating creation",
    "retry retries retried",
    "drop drops dropped",
    "setting settings",
  ])("takes %s for one word", (forms) => expect(termsOf(forms).size).toBe(1));

  it("finds the best match that comparing with every item finds", () => {
    const text = fc.array(fc.constantFrom("cart", "tax", "coupon", "bank", "order"), { minLength: 1, maxLength: 6 });
    const property = fc.property(fc.array(text, { minLength: 1, maxLength: MOST_PER_WORD }), text, (texts, asked) => {
      const rarity = new Rarity(texts.map((each) => wordsOf(each)));
      const items = texts.map((each) => rarity.weigh(wordsOf(each)));
      const query = rarity.weigh(wordsOf(asked));
      const [found = new Map()] = new WordSearch(items, (item) => item).best(query, 1);
      expect(overlap(query, found)).toBeCloseTo(Math.max(...items.map((item) => overlap(query, item))));
      expect(overlap(query, query)).toBeCloseTo(1);
    });
    fc.assert(property, { seed: 1 });
  });
});
