// One small project for each runner. Each has two modules, cart and mail, whose tests have the same names.
import { spawnSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runTool } from "../../tools/run.js";
import { folder, git, spec, write } from "../support/folders.js";
import { cli } from "../support/product.js";

const modules = process.env.INTENTREE_TEST_RUNNERS ?? fileURLToPath(new URL("../../node_modules", import.meta.url));

/** The text of `make(name)` for both modules. */
export const both = (make) => ({ ...make("cart"), ...make("mail") });
export const manifest = (fields, home = ".") => ({ [`${home}/package.json`]: JSON.stringify(fields) });

/** A test that needs a toolchain: a package in node_modules, or a command that has to succeed. */
export function testWith(need, name, body) {
  const isThere = /^[\w-]+$/.test(need)
    ? existsSync(join(modules, need))
    : spawnSync(need, { shell: true }).status === 0;
  return isThere ? test(name, body) : test.skip(`${name} (skipped: needs \`${need}\`)`, body);
}

/** A fresh project on which `init -y` has run. `prepare` is a command that installs what it needs. */
export function adopt(files, { prepare, env: more } = {}) {
  const root = join(folder(), "my shop");
  write(root, { ".gitignore": "node_modules\ndist\ntarget\n.venv\n__pycache__\n", ...files });
  git(root, "init", "-q");
  if (existsSync(join(root, "package.json"))) symlinkSync(modules, join(root, "node_modules"), "junction");
  const outer = Object.keys(process.env).filter((name) => /^(VITEST|NODE_ENV$|TEST$|npm_)/.test(name));
  const env = {
    ...Object.fromEntries(outer.map((name) => [name, undefined])),
    // Init passes over a package manager in node_modules/.bin, which the next shell may not have.
    PATH: [programs(), process.env.PATH].join(delimiter),
    PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1",
    UV_OFFLINE: "1",
    ...more,
  };
  if (prepare) {
    const { status, stderr } = spawnSync(prepare, { cwd: root, shell: true, env: { ...process.env, ...env } });
    expect(status, String(stderr)).toBe(0);
  }
  expect(cli(root, ["init", "-y", "--category", "methodology"], { env }).status).toBe(0);

  const anchor = async (input) => {
    const { data, error } = await runTool("aide_anchor", input, { roots: { given: root } });
    expect(error).toBeNull();
    return data;
  };
  return {
    root,
    env,
    anchor,
    /** Gives the spec in `home` one promise for each test. */
    async bind(home, tests) {
      write(root, { [`${home}/.aide`]: spec({ scope: home, desired: tests, undesired: [] }) });
      for (const [at, each] of tests.entries())
        await anchor({ operation: "bind", spec: home, promise: `desired[${at}]`, tests: [each] });
    },
    proofs: async (home) => (await anchor({ spec: home })).promises.map(({ proof }) => proof),
    verify(...words) {
      const { stdout, stderr } = cli(root, ["verify", ...words, "--json"], { env });
      return { ...JSON.parse(stdout).data, output: stderr };
    },
  };
}

function programs() {
  const bin = folder();
  if (process.platform !== "win32") symlinkSync(join(modules, ".bin/pnpm"), join(bin, "pnpm"));
  return bin;
}
