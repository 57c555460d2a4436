import { bind, call, edit, filesOf, prove, type Scenario, work } from "./moves.js";

const [cart, money] = [filesOf("src/cart"), filesOf("src/money")];

const dropFault = (promise: string, shows: string): ReturnType<typeof call> =>
  call("anchor", { spec: "src/money", operation: "unbind", promise, find: "Math.round", short: true }, shows);

/** "Half a cent should round down." The edit also takes away the text of both written faults. */
export const changedOutcome: Scenario = {
  name: "One changed outcome",
  modules: ["src/money"],
  limit: { calls: 15 },
  turns: [
    [
      "orchestrator",
      [call("discover", { query: "half a cent rounds" }, "src/money"), work("src/money", undefined, '"idle":true')],
    ],
    [
      "spec-writer",
      [
        call("read", { path: "src/money", section: "inherited" }),
        edit("src/money/.aide", "rounds up.", "rounds down."),
        edit("src/money/.aide", "outcomes:", "alignment: unreviewed\noutcomes:"),
        call("validate", { path: "src/money" }, '"ok":true'),
      ],
    ],
    [
      "implementor",
      [
        call("read", { path: money.code, section: "inherited" }, "rounds down"),
        edit(money.tests, "half a cent up", "half a cent down"),
        edit(money.tests, "(25, 10), 3", "(25, 10), 2"),
        edit(money.code, "Math.round((cents * percent) / 100)", "Math.floor((cents * percent + 49) / 100)"),
        bind(
          "src/money",
          [
            ["desired[0]", "rounds half a cent down", "+ 49", "+ 50"],
            ["undesired[0]", "gives whole cents for any share", "Math.floor", ""],
          ],
          "A fault of desired[0] no longer fits",
        ),
        dropFault("desired[0]", "A fault of undesired[0] no longer fits"),
        dropFault("undesired[0]", "verify --stale"),
        ...prove("src/money"),
      ],
    ],
    ["orchestrator", [{ endsGreen: true }]],
  ],
};

/** "A negative coupon makes the order dearer." */
export const oneLineFix: Scenario = {
  name: "A one-line fix",
  modules: ["src/cart"],
  limit: { calls: 5 },
  turns: [
    [
      "implementor",
      [
        call("read", { path: cart.code, section: "inherited" }, "A coupon takes"),
        edit(cart.tests, "700);\n", "700);\n  assert.equal(total(lines, { cents: -300 }), 1000);\n"),
        edit(cart.code, "sum - discount", "sum - Math.max(discount, 0)"),
        { command: "verify --stale" },
      ],
    ],
    ["orchestrator", [{ endsGreen: true }]],
  ],
};
