import { stringify } from "yaml";
import { edit, repository, spec, write } from "../support/folders.js";
import { connect } from "../support/product.js";

/** Text that would add an element, an attribute or a script if any of it were taken as markup. */
export const hostile = (place) =>
  `${place} </script></title><img src=x onerror="window.ran=1"><b id="planted">' &amp; $& \${1}`;
export const ODD_FOLDER = process.platform === "win32" ? "odd '&amp;" : `odd "><i id=planted>`;

const suite = (module, names) =>
  `import { run } from "./${module}.js";\n${names.map((name) => `test(${JSON.stringify(name)}, () => run());\n`).join("")}`;
const hub = (folder, meta, matrix) => ({
  [`.ae_hub/${folder}/meta.yaml`]: stringify(meta),
  [`.ae_hub/${folder}/matrix.yaml`]: stringify(matrix),
});

/** A project with proven, failing, stale, unbound and accepted promises, drift, a broken spec and a pack. */
export async function mixedProject() {
  const concept = "shop/money";
  const root = repository({
    "package.json": JSON.stringify({ name: hostile("name") }),
    ".gitignore": "junit.xml\n",
    ".aide/intent.aide": spec({ description: hostile("description"), desired: ["Sells tea."], undesired: [] }),
    "cart/.aide": spec({ scope: "cart", desired: ["Sums the lines.", "Takes coupons."], undesired: ["A debt."] }),
    "cart/cart.js": "export const run = () => 1;\n",
    "cart/cart.test.js": suite("cart", ["sums", "discounts"]),
    "pay/.aide": spec({ scope: "pay", description: "Charges.", desired: ["支払いは一度だけ"], undesired: [] }),
    "pay/pay.js": "export const run = () => 1;\n",
    "pay/pay.test.js": suite("pay", ["charges once"]),
    [`${ODD_FOLDER}/.aide`]: spec({
      scope: ODD_FOLDER,
      description: "Odd.",
      desired: [hostile("outcome")],
      undesired: [],
    }),
    [`${ODD_FOLDER}/odd.js`]: "export const run = () => 1;\n",
    [`${ODD_FOLDER}/odd.test.js`]: suite("odd", [hostile("test")]),
    "broken/.aide": "---\nscope: [\n---\n",
    ".ae_hub/hub.yaml": "version: 1\n",
    ...hub(
      `canonical/${concept}`,
      { schema: "ae.canonical.meta.v1", concept, title: hostile("title"), license: { spdx: "MIT" } },
      {
        schema: "ae.canonical_matrix.v1",
        concept,
        features: [
          { id: "money.sum", spec: hostile("feature"), invariant: hostile("invariant") },
          { id: "money.split", spec: "Splits a bill." },
          { id: "money.round", spec: "Rounds." },
        ],
      },
    ),
    ...hub(
      "artifacts/local/web",
      { schema: "ae.artifact.meta.v1", source: { type: "path", path: "cart" }, references_canonical: [concept] },
      {
        schema: "ae.artifact_matrix.v1",
        features: [
          { id: "money.sum", canonical: concept, impl: "done", tests: "yes" },
          { id: "money.split", canonical: concept, impl: "partial", tests: "yes" },
        ],
      },
    ),
  });

  const server = await connect(root);
  const anchor = (operation, input) => server.call("aide_anchor", { operation, ...input });
  await anchor("bind", { spec: "cart", promise: "desired[0]", tests: ["cart/cart.test.js::sums"] });
  await anchor("bind", { spec: "cart", promise: "desired[1]", tests: ["cart/cart.test.js::discounts"] });
  await anchor("bind", { spec: "pay", promise: "desired[0]", tests: ["pay/pay.test.js::charges once"] });
  await anchor("bind", { pack: "web", promise: "money.sum", tests: ["cart/cart.test.js::sums"] });
  await anchor("bind", {
    spec: ODD_FOLDER,
    promise: "desired[0]",
    tests: [`${ODD_FOLDER}/odd.test.js::${hostile("test")}`],
  });
  await anchor("accept", { spec: ODD_FOLDER, promise: "desired[0]", note: hostile("accepted") });
  await anchor("seal", { spec: "cart", note: "Reviewed." });
  await anchor("seal", { spec: "pay", note: hostile("seal") });
  write(root, {
    "junit.xml": `<testsuite><testcase file="cart/cart.test.js" name="sums"/>
      <testcase file="cart/cart.test.js" name="discounts"><failure message="no"/></testcase>
      <testcase file="pay/pay.test.js" name="charges once"/></testsuite>`,
  });
  await anchor("record", { reports: ["junit.xml"] });
  edit(root, "pay/pay.js", "\n", "\nexport const refund = () => 2;\n");
  return { root, server };
}
