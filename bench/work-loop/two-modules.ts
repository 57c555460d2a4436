// "Round cash payments to five cents": the cart needs something new from money.
import { buildStep, call, edit, filesOf, plan, reviewAndFinish, type Scenario, work } from "./moves.js";

const modules: [string, string] = ["src/money", "src/cart"];
const [cart, money] = [filesOf("src/cart"), filesOf("src/money")];

function planOf(module: string, needs: string, proves: string, box: string): string {
  const { code, tests } = filesOf(module);
  return `---
intent: Round cash payments to five cents.
change: cash-rounding
---

## Project Structure

    ${code}       exists; gains a function
    ${tests}  exists
${needs && `\n## Prerequisites\n\n- ${needs}\n`}
## Plan

### 1. Round for cash

Read: \`coding-playbook/testing/testing\`
Files: \`${code}\`, \`${tests}\`
Proves: ${proves}

- [ ] ${box}

## Decisions

- Rounding goes down, since a shopper is never charged more than was shown.
`;
}

export const twoModules: Scenario = {
  name: "A feature across two modules",
  modules,
  limit: {},
  turns: [
    ["orchestrator", [call("discover", { query: "cash total rounding" }), ...modules.map((path) => work(path))]],
    [
      "spec-writer",
      [
        ...modules.map((path) => call("read", { path, section: "inherited" })),
        edit("src/money/.aide", "  undesired:", "    - An amount in cash rounds down to five cents.\n  undesired:"),
        edit(
          "src/cart/.aide",
          "  undesired:",
          "    - The cash total is the total, rounded for cash after the coupon.\n  undesired:",
        ),
        call("validate", { path: "src" }, '"ok":true'),
      ],
    ],
    plan(
      {
        "src/money": planOf("src/money", "", "`desired[1]`", "Add `inCash(cents)`. Test 999 and 1,000."),
        "src/cart": planOf(
          "src/cart",
          "`src/money` exports `inCash(cents)`.",
          "`desired[2]`, `undesired[0]`",
          "Add `cashTotal(lines, coupon)`. Test a coupon of one cent, and bind the test that the total stays above zero.",
        ),
      },
      "src",
    ),
    ["orchestrator", modules.map((path) => work(path, "approve"))],
    buildStep(
      "src/money",
      1,
      [
        edit(money.tests, "{ percentOf }", "{ inCash, percentOf }"),
        edit(
          money.tests,
          'test("gives',
          'test("rounds cash down", () => {\n  assert.deepEqual([inCash(999), inCash(1000)], [995, 1000]);\n});\n\ntest("gives',
        ),
        edit(
          money.code,
          "/** A share",
          "/** What can be paid in coins. */\nexport function inCash(cents) {\n  return cents - (cents % 5);\n}\n\n/** A share",
        ),
      ],
      [["desired[1]", "rounds cash down", "cents % 5", "cents % 1"]],
      '"nextModule":{"path":"src/cart"',
    ),
    buildStep(
      "src/cart",
      1,
      [
        edit(cart.tests, "{ total }", "{ cashTotal, total }"),
        edit(
          cart.tests,
          'test("never',
          'test("rounds cash after the coupon", () => {\n  assert.equal(cashTotal(lines, { cents: 1 }), 995);\n});\n\ntest("never',
        ),
        edit(cart.code, "{ percentOf }", "{ inCash, percentOf }"),
        edit(
          cart.code,
          "/** What",
          "/** The total for a shopper who pays in cash. */\nexport function cashTotal(lines, coupon) {\n  return inCash(total(lines, coupon));\n}\n\n/** What",
        ),
      ],
      [
        ["desired[2]", "rounds cash after the coupon", "inCash(total", "(total"],
        ["undesired[0]", "never goes below zero", "Math.max(sum - discount, 0)", "sum - discount"],
      ],
      '"stage":"qa"',
    ),
    ...reviewAndFinish(modules, "src"),
  ],
};
