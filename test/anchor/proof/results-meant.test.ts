import fc from "fast-check";
import { expect, it } from "vitest";
import { meantBy } from "../../../src/anchor/proof/results-meant.js";
import { Declarations } from "../../../src/anchor/runs/reports/declarations.js";
import { ruby } from "../../../src/anchor/runs/reports/languages/ruby.js";
import { script } from "../../../src/anchor/runs/reports/languages/script.js";

const rspecJoin = (titles) => titles.join(" ").replace(/ #/g, "#");

/** How each reporter writes a test, and the naming that reads it. */
const REPORTERS = {
  "Jest's JSON": [script, (suites, name) => ({ name, classname: "", suites, titled: true })],
  "jest-junit": [
    script,
    (suites, name) => ({
      name: [...suites, name].join(" "),
      classname: [...suites, name].join(" "),
      suites: [suites[0]],
    }),
  ],
  Vitest: [
    script,
    (suites, name) => ({ name: [...suites, name].join(" > "), classname: "a.test.js", suites: ["a.test.js"] }),
  ],
  Mocha: [script, (suites, name) => ({ name, classname: suites.join(" "), suites: ["Mocha Tests"] })],
  "RSpec's JSON": [ruby, (suites, name) => ({ name, classname: "", suites: [rspecJoin(suites)], titled: true })],
  "RSpec's JSON, in a module": [
    ruby,
    (suites, name) => ({ name, classname: "", suites: [`Shop::${rspecJoin(suites)}`], titled: true }),
  ],
  "RSpec's JUnit, in a module": [
    ruby,
    (suites, name) => ({ name: `Shop::${rspecJoin(suites)} ${name}`, classname: "spec.cart_spec", suites: ["rspec"] }),
  ],
};

/** Tests below one outer suite. A `*` is filled in when they run, and one that is `unwritten` has no title in the source. */
const writtenTests = (inner) =>
  fc.uniqueArray(
    fc.record({
      suites: fc.subarray(inner).map((suites) => ["Cart", ...suites]),
      name: fc.constantFrom("sums", "rounds down", "adds *", "unwritten"),
    }),
    { minLength: 1, maxLength: 8, selector: (test) => JSON.stringify(test) },
  );

it.each(Object.keys(REPORTERS))("a name finds the result of every test that it means, in %s", (reporter) => {
  const [naming, write] = REPORTERS[reporter];
  const inner = [...(naming === ruby ? ["#total"] : []), "when full", "size *", "coupons"];
  const property = fc.property(writtenTests(inner), (tests) => {
    const written = tests.filter(({ name }) => name !== "unwritten");
    const declared = new Declarations(
      written.map((test) => ({ ...test, line: 1, dynamic: JSON.stringify(test).includes("*") })),
    );
    const run = (title) => title.replace("*", "7");
    const results = tests.map(({ suites, name }) => naming.nameOf(write(suites.map(run), run(name)), declared));

    for (const { suites, name } of written) {
      const path = [...suites, name];
      for (const end of path.keys()) {
        for (let start = 0; start <= end; start++) {
          const given = path.slice(start, end + 1).join(" > ");
          const { matched, isDeclared, firstUnrun } = meantBy(given, results, declared);
          // A suite that holds only unwritten tests is not in the source, so the place of this one is asked about.
          const isMeant = (test) =>
            end === suites.length
              ? test.name === name && ` > ${[...test.suites, name].join(" > ")}`.endsWith(` > ${given}`)
              : path.slice(0, end + 1).every((suite, at) => test.suites[at] === suite);
          const missed = tests.filter((test, at) => isMeant(test) && !matched.includes(results[at]));
          expect({ given, missed, isDeclared, unrun: firstUnrun() }).toEqual({ given, missed: [], isDeclared: true });
          const ofCase = meantBy(run(run(given)), results, declared).matched;
          expect(
            tests.filter((test, at) => isMeant(test) && !ofCase.includes(results[at])),
            given,
          ).toEqual([]);
        }
      }
    }
  });
  fc.assert(property, { numRuns: 40 });
});

it.each(Object.keys(REPORTERS))(
  "a suite's name leaves out the tests and suites whose names start the same, in %s",
  (reporter) => {
    const [naming, write] = REPORTERS[reporter];
    const tests = [
      { suites: ["Cart", "total"], name: "sums", line: 1 },
      { suites: ["Cart", "total of none"], name: "is zero", line: 2 },
      { suites: ["Cart"], name: "total is shown", line: 3 },
      { suites: ["Mail"], name: "Cart total is sent", line: 4 },
    ];
    const declared = new Declarations(tests);
    const results = tests.map(({ suites, name }) => naming.nameOf(write(suites, name), declared));
    expect(meantBy("total", results, declared).matched).toEqual([results[0]]);
  },
);
