import { expect } from "vitest";
import { adopt } from "../../runners/shops.js";
import { cli } from "../../support/product.js";

/** A project with one promise in `home` for each entry of `promises`: its test, and its written fault if it has one. */
export async function challenged(files, promises, { home = "cart", ...options } = {}) {
  const project = adopt(files, options);
  await project.bind(
    home,
    promises.map(([test]) => test),
  );
  const fault = (at, [file, find, replace]) =>
    project.anchor({ operation: "fault", spec: home, promise: `desired[${at}]`, file, find, replace });
  for (const [at, [, written]] of promises.entries()) if (written) await fault(at, written);
  const run = (...words) => cli(project.root, words, { env: project.env });
  return {
    ...project,
    run,
    fault,
    challenge(...words) {
      const { status, stdout, stderr } = run("challenge", "--json", ...words);
      const { data, error } = JSON.parse(stdout);
      expect(error, stderr).toBeNull();
      expect(status).toBe(data.strengths.weak ? 1 : 0);
      return { ...data, each: data.promises.map(({ strength }) => strength) };
    },
  };
}

export const NODE = { "package.json": '{"type":"module","scripts":{"test":"node --test"}}' };
export const CART = "export function total(sum, off) {\n  return Math.max(sum - off, 0);\n}\n";
export const NO_FLOOR = ["cart/cart.js", "Math.max(sum - off, 0)", "sum - off"];
export const nodeTests = (body, from = "./cart.js") =>
  `import assert from "node:assert";\nimport { test } from "node:test";\nimport { total } from "${from}";\n${body}`;
export const FLOORS = 'test("floors", () => assert.equal(total(1, 5), 0));\n';
