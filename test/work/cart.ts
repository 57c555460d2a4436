// A small module with a spec, a plan and tests, for the work loop's tests.
import { expect } from "vitest";
import { runTool } from "../../tools/run.js";
import { spec, write } from "../support/folders.js";

export const path = "src/cart";

export const PLAN = `---
intent: Add coupons: one per cart.
---

## Plan

### 1. Sum the lines

Read: \`coding-playbook/money\`, \`coding-playbook/absent\`
Files: \`src/cart/sum.ts\`, \`test/**/*.test.ts\`
Proves: \`desired[0]\`

- [ ] Add the prices.

### 2. Add coupons

Files: \`src/cart/coupon.ts\`
After: step 1

- [ ] 2a. Parse the code
  in any letter case.
- [ ] 2b. Apply the discount

\`\`\`
- [ ] quoted
\`\`\`

## Decisions

Prices are in cents.
`;

export const TODO = `---
intent: Review of coupons.
misalignment: [plan-gap]
---

## Issues

- [ ] **src/cart/sum.ts:1** — Tax is added twice.
      Traces to: \`outcomes.desired[0]\` | Misalignment: \`plan-gap\`

## Retro

Plans should name a basket of several lines.
`;

export const code = {
  "src/cart/sum.ts": "export const sum = (a, b) => a + b;\n",
  "test/sum.test.ts": 'import { sum } from "../src/cart/sum.js";\nit("sums", () => expect(sum(1, 2)).toBe(3));\n',
};

export const cart = { ...code, "src/cart/.aide": spec({ scope: path }), "src/cart/plan.aide": PLAN };

/** Binds the first outcome and records a run of its test. */
export async function runTests(server, root, passes = true) {
  const tests = ["test/sum.test.ts::sums"];
  await server.call("aide_anchor", { operation: "bind", spec: path, promise: "desired[0]", tests });
  const report = ".aide/local/junit.xml";
  const test = `<testcase name="sums" file="test/sum.test.ts">${passes ? "" : "<failure/>"}</testcase>`;
  await new Promise((resume) => setTimeout(resume, 20));
  write(root, { [report]: `<testsuite>${test}</testsuite>` });
  await server.call("aide_anchor", { operation: "record", reports: [report] });
}

/** The tools on one project, through the runner that the server and the CLI share. */
export function open(root, module = path) {
  const run = async (name, input) => JSON.parse(JSON.stringify(await runTool(name, input, { roots: { given: root } })));
  const call = async (name, input) => {
    const { data, error } = await run(name, input);
    expect(error).toBeNull();
    return data;
  };
  const work = (operation?, more?) => call("aide_work", { path: module, operation, ...more });
  const refusal = async (operation, more?) => (await run("aide_work", { path: module, operation, ...more })).error;
  return { root, run, work, refusal, call, runTests: (passes?) => runTests({ call }, root, passes) };
}
