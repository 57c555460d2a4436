import { parse, stringify } from "yaml";
import { Project } from "../../src/disk/project.js";
import { hubEntries } from "../../src/hub/tiers.js";
import { read } from "../support/folders.js";
import { connect } from "../support/product.js";

export const CANONICAL = ".ae_hub/canonical";
export const LOCAL = ".ae_hub/artifacts/local";

export const monorepo = {
  "package.json": '{"name":"shop","private":true,"workspaces":["packages/*"]}',
  "eslint.config.js": "export default [];\n",
  "docs/guide.md": "# Guide\n",
  "packages/ts/package.json": '{"name":"@shop/cart","description":"A cart.","license":"MIT","main":"src/index.ts"}',
  "packages/ts/src/index.ts": 'export { addItem, total } from "./cart.js";\n',
  "packages/ts/src/cart.ts":
    "/** Sums the lines. */\nexport function total() { return 0; }\nexport function addItem() {}\nexport const hidden = 1;\n",
  "packages/ts/src/cart.test.ts": "export const notApi = 1;\n",
  "packages/py/pyproject.toml": '[project]\nname = "cart-py"\n',
  "packages/py/cart/__init__.py": "class Cart:\n    def total(self):\n        return 0\n",
  "services/deep/go/go.mod": "module example.invalid/shop/cart-go/v2\n\ngo 1.22\n",
  "services/deep/go/cart.go": "package cart\n\nfunc Total() int { return 0 }\n\nfunc AddItem() {}\n",
  "packages/rs/Cargo.toml": '[package]\nname = "cart_rs"\n',
  "packages/rs/src/lib.rs": "pub fn total() -> u32 { 0 }\n",
};

/** The files of a canonical pack. */
export function canonicalPack(concept, features, { version = 1, folder = `${CANONICAL}/${concept}`, ...meta } = {}) {
  const sources = [{ kind: "spec", title: "Notes", url: "notes.md" }];
  const license = { spdx: "MIT" };
  return {
    [`${folder}/meta.yaml`]: stringify({ schema: "ae.canonical.meta.v1", concept, version, license, sources, ...meta }),
    [`${folder}/matrix.yaml`]: stringify({ schema: "ae.canonical_matrix.v1", concept, version, features }),
  };
}

/** The files of an artifact. */
export function artifactPack(name, references = [], features = [], meta = {}) {
  return {
    [`${LOCAL}/${name}/meta.yaml`]: stringify({
      schema: "ae.artifact.meta.v1",
      references_canonical: references,
      ...meta,
    }),
    [`${LOCAL}/${name}/matrix.yaml`]: stringify({ schema: "ae.artifact_matrix.v1", features }),
  };
}

export const yamlAt = (root, path) => parse(read(root, path));

export const entriesOf = (root, { pack, proofOf = () => undefined } = {}) =>
  hubEntries(new Project(root), proofOf, pack);

/** Entries as `tier artifact subject`, which reads well in an expectation. */
export const brief = (entries) =>
  entries.map((entry) => [entry.tier, entry.artifact, entry.feature_id ?? entry.canonical].filter(Boolean).join(" "));

/** One server for a whole test file: `at(root)` gives the two tools for one project under it. */
export async function hubServer() {
  const server = await connect(process.env.INTENTREE_TEST_SCRATCH);
  return (root) => {
    const tool = (name) => {
      const send = (how) => (operation, input) => server[how](name, { root, operation, ...input });
      return Object.assign(send("call"), { fail: send("fail"), pages: send("pages") });
    };
    return { canonical: tool("aide_canonical"), artifact: tool("aide_artifact"), server };
  };
}
