// "Charge for shipping": a new module with six outcomes, built in three steps.
import { buildStep, call, edit, filesOf, plan, reviewAndFinish, type Scenario, work, write } from "./moves.js";

const path = "src/shipping";
const { code, tests } = filesOf(path);

const FRONTMATTER = `---
scope: src/shipping
description: Works out what it costs to send an order.
intent: >
  Shoppers see the cost of delivery before they pay, so that it is no surprise. Addresses and carriers belong elsewhere.
alignment: unreviewed
outcomes:
  desired:
    - A parcel costs 400 cents for its first kilogram, and 150 for each further one.
    - An order of 5,000 cents or more ships free.
    - A weight that is not a positive number is refused, and the message gives that weight.
  undesired:
    - A part of a kilogram is charged as a fraction, or not at all.
    - An order of exactly 5,000 cents is charged for shipping.
    - A free order hides a weight that makes no sense.
---
`;

const BODY = `
## Context

The carrier bills each kilogram that is started. Orders are weighed in grams, on scales that report zero when they fail.

## Strategy

**Round the weight up, then price it.** That is how the carrier bills, and it keeps amounts whole. Serves \`desired[0]\`.

**The threshold counts in the shopper's favour.** The banner says "from 50.00". Serves \`desired[1]\`.

**Check the weight before anything else.** A failed scale must be noticed on free orders too. Serves \`desired[2]\`.

## Good examples

- 1,000 grams cost 400 cents, and 1,001 grams cost 550.
- An order of 5,000 cents ships for nothing.

## Bad examples

- 1,500 grams cost 475 cents. It is proportionate, and the carrier bills 550.
- A free order of 0 grams costs nothing. The price is right, and the failed scale goes unseen.

## References

- The carrier's price list, as the person gave it.
`;

const step = (number: number, title: string, note: string, box: string): string => `### ${number}. ${title}

Read: \`coding-playbook/${note}\`, \`coding-playbook/testing/testing\`
Files: \`${code}\`, \`${tests}\`
Proves: \`desired[${number - 1}]\`, \`undesired[${number - 1}]\`

- [ ] ${box}
`;

const PLAN = `---
intent: Charge for shipping by weight.
---

## Project Structure

    src/shipping/
      shipping.js       new; prices a parcel
      shipping.test.js  new

## Plan

${step(1, "Price by weight", "structure/structure", "Add `shipping(grams, orderCents)`, which returns cents. Test 1,000, 1,001 and 3,000 grams.")}
${step(2, "Ship large orders free", "structure/structure", "Return zero from 5,000 cents up. Test 4,999, 5,000 and 9,000.")}
${step(3, "Refuse a bad weight", "errors/errors", "Throw a `RangeError` that gives the weight, on a free order too.")}
## Decisions

- The order's total is a parameter, so that shipping does not import the cart.
`;

const test = (name: string, body: string): string => `test("${name}", () => {\n  ${body}\n});\n\n`;
const FIRST_TEST = 'test("charges by the kilogram"';
const addTests = (...added: string[]): ReturnType<typeof edit> => edit(tests, FIRST_TEST, added.join("") + FIRST_TEST);

export const newFeature: Scenario = {
  name: "A new feature",
  modules: [path],
  limit: { calls: 40, bytes: 45_000 },
  turns: [
    ["orchestrator", [call("discover", { query: "shipping delivery weight" })]],
    [
      "spec-writer",
      [
        call("read", { path, section: "inherited" }),
        call("scaffold", { directory: path, type: "intent" }),
        write(`${path}/.aide`, FRONTMATTER),
        call("validate", { path }, '"ok":true'),
      ],
    ],
    [
      "strategist",
      [
        call("read", { path, inherited: true }),
        write(`${path}/.aide`, FRONTMATTER + BODY),
        call("validate", { path }, '"ok":true'),
      ],
    ],
    plan({ [path]: PLAN }, path),
    ["orchestrator", [work(path, "approve")]],
    buildStep(
      path,
      1,
      [
        write(
          tests,
          `import assert from "node:assert/strict";\nimport { test } from "node:test";\nimport { shipping } from "./shipping.js";\n\n${test("charges by the kilogram", "assert.deepEqual([shipping(1000, 0), shipping(3000, 0)], [400, 700]);")}`,
        ),
        addTests(test("charges a started kilogram in full", "assert.equal(shipping(1001, 0), 550);")),
        write(
          code,
          "/** What it costs to send an order, in cents. */\nexport function shipping(grams, orderCents) {\n  return 400 + 150 * (Math.ceil(grams / 1000) - 1);\n}\n",
        ),
      ],
      [
        ["desired[0]", "charges by the kilogram", "150 *", "100 *"],
        ["undesired[0]", "charges a started kilogram in full", "Math.ceil", "Math.floor"],
      ],
      '"item":"2"',
    ),
    buildStep(
      path,
      2,
      [
        addTests(
          test("ships a large order free", "assert.deepEqual([shipping(1000, 4999), shipping(1000, 9000)], [400, 0]);"),
          test("ships free at the threshold", "assert.equal(shipping(1000, 5000), 0);"),
        ),
        edit(code, "  return 400", "  if (orderCents >= 5000) return 0;\n  return 400"),
      ],
      [
        ["desired[1]", "ships a large order free", "return 0;", "return 400;"],
        ["undesired[1]", "ships free at the threshold", ">= 5000", "> 5000"],
      ],
      '"item":"3"',
    ),
    buildStep(
      path,
      3,
      [
        addTests(
          test("refuses a bad weight", "assert.throws(() => shipping(-1, 0), /-1 grams/);"),
          test("refuses a bad weight on a free order", "assert.throws(() => shipping(0, 9000), RangeError);"),
        ),
        edit(
          code,
          "  if (order",
          '  if (!(grams > 0)) throw new RangeError("A parcel cannot weigh " + grams + " grams.");\n  if (order',
        ),
      ],
      [
        ["desired[2]", "refuses a bad weight", "!(grams > 0)", "false"],
        ["undesired[2]", "refuses a bad weight on a free order", "!(grams > 0)", "!(grams > 0) && orderCents < 5000"],
      ],
      '"stage":"qa"',
    ),
    ...reviewAndFinish([path], path),
  ],
};
