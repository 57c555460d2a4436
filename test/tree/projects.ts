import { folder } from "../support/folders.js";
import { connect } from "../support/product.js";

/** One server for a whole test file. The result makes a project of `files`, or takes a folder, and aims calls at it. */
export async function projectServer() {
  const server = await connect(process.env.INTENTREE_TEST_SCRATCH);
  return (files = {}) => {
    const root = typeof files === "string" ? files : folder(files);
    const aimed = (how) => (name, input) => server[how](`aide_${name}`, { root, ...input });
    const [call, fail, pages] = ["call", "fail", "pages"].map(aimed);
    const findings = async (rule) => (await pages("validate", { path: ".", rule })).flatMap((page) => page.findings);
    return {
      root,
      call,
      fail,
      pages,
      findings,
      /** Findings as `rule path:line`, which reads well in an expectation. */
      faults: async (rule) => (await findings(rule)).map(({ rule, path, line }) => `${rule} ${path}:${line}`),
      paths: async () => (await call("discover")).files.map((file) => file.path),
      outcomes: async (path) => (await call("read", { path, section: "inherited" })).outcomes,
      file: async (path) => (await call("discover", { path })).files.find((file) => file.path === path),
    };
  };
}

export const CODE = "export const total = 1;\n";

/** A spec with these lines of frontmatter in place of its desired outcomes, which start on line 7. */
export const withDesired = (lines) =>
  `---\nscope: .\ndescription: Sums a cart.\nintent: Shoppers see the price.\noutcomes:\n  desired:\n${lines}\n  undesired:\n    - A total below zero.\n---\n`;
