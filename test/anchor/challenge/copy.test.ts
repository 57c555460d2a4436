// The scratch copy is what runs, and the working tree is never touched.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { testWith } from "../../runners/shops.js";
import { folder, snapshot, write } from "../../support/folders.js";
import { bin } from "../../support/product.js";
import { CART, challenged, FLOORS, NO_FLOOR, NODE, nodeTests } from "./challenged.js";

const TEST = "test/cart.test.js";
const viaPackage = () =>
  challenged(
    {
      ...NODE,
      "cart/package.json": '{"name":"@shop/cart","type":"module","main":"cart.js"}',
      "cart/cart.js": CART,
      [TEST]: nodeTests(FLOORS, "@shop/cart"),
    },
    [[`${TEST}::floors`, NO_FLOOR]],
  );

function ownModules(root) {
  rmSync(join(root, "node_modules"));
  mkdirSync(join(root, "node_modules/@shop"), { recursive: true });
  return join(root, "node_modules/@shop/cart");
}

describe("the scratch copy", () => {
  it("is where a workspace's link leads, though the link holds the original's whole path", async () => {
    const { root, challenge } = await viaPackage();
    symlinkSync(join(root, "cart"), ownModules(root), "junction");
    expect(challenge().each).toEqual(["guarded"]);
  });

  it("is refused, with the cause, where the tests load an installed copy of the code", async () => {
    const { root, challenge } = await viaPackage();
    write(root, { "package.json": '{"type":"module","workspaces":["cart"],"scripts":{"test":"node --test"}}' });
    write(ownModules(root), { "package.json": '{"type":"module","main":"cart.js"}', "cart.js": CART });
    expect(challenge().promises).toMatchObject([
      { strength: "untried", strengthDetail: expect.stringMatching(/do not run the copy/) },
    ]);
  });

  it("is built again for each fault, and no linter gets in the way", async () => {
    const { challenge } = await challenged(
      {
        "package.json": '{"type":"module","scripts":{"pretest":"eslint . && node build.js","test":"node --test test"}}',
        "build.js": 'import fs from "node:fs";\nfs.cpSync("cart/cart.js", "dist/cart.js");\n',
        "cart/cart.js": CART,
        [TEST]: nodeTests(FLOORS, "../dist/cart.js"),
      },
      [[`${TEST}::floors`, NO_FLOOR]],
    );
    expect(challenge().each).toEqual(["guarded"]);
  });

  it("is put back after faulty code has damaged it, and the original never was", async () => {
    const { root, challenge, fault } = await challenged(
      {
        ...NODE,
        "cart/rates.txt": "1",
        "cart/cart.js": `import fs from "node:fs";\n${CART}`,
        [TEST]: nodeTests(
          `import fs from "node:fs";\ntest("reads", () => { total(1, 5); fs.readFileSync("cart/rates.txt"); });`,
          "../cart/cart.js",
        ),
      },
      [[`${TEST}::reads`, ["cart/cart.js", "  return", '  fs.rmSync("cart/rates.txt");\n  return']]],
    );
    await fault(0, NO_FLOOR);
    expect(challenge().promises[0].survived).toMatchObject([{ edit: expect.stringContaining("Math.max") }]);
    expect(existsSync(join(root, "cart/rates.txt"))).toBe(true);
  });

  for (const kind of ["path", "finder"]) {
    testWith("python3 -m pytest --version", `is what an editable Python install leads to, by a ${kind}`, async () => {
      const { root, challenge } = await challenged(
        {
          "pyproject.toml": '[project]\nname = "shop"\nversion = "1"\n[tool.pytest.ini_options]\n',
          "src/shop/__init__.py": "def total(amount, off):\n    return max(amount - off, 0)\n",
          "tests/test_cart.py": "from shop import total\ndef test_floors(): assert total(1, 5) == 0\n",
        },
        [["tests/test_cart.py::test_floors", ["src/shop/__init__.py", "max(amount - off, 0)", "amount - off"]]],
        { home: "src/shop", prepare: "python3 -m venv --without-pip --system-site-packages .venv" },
      );
      const site = join(".venv/lib", readdirSync(join(root, ".venv/lib"))[0], "site-packages");
      const finder = `import sys, importlib.util as util
class Finder:
    def find_spec(self, name, path=None, target=None):
        return util.spec_from_file_location(name, ${JSON.stringify(join(root, "src/shop/__init__.py"))}) if name == "shop" else None
sys.meta_path.append(Finder())
`;
      write(
        join(root, site),
        kind === "path"
          ? { "shop.pth": `${root}/src\n` }
          : { "shop.pth": "import shop_finder\n", "shop_finder.py": finder },
      );
      write(root, {
        ".aide/config.yaml":
          "tests:\n  - command: .venv/bin/python -m pytest --junitxml=.aide/local/r.xml\n    report: .aide/local/r.xml\n",
      });
      const files = () =>
        execFileSync("find", [".venv", "src", "tests", "-type", "f"], { cwd: root, encoding: "utf8" });
      const before = files();
      expect(challenge().each).toEqual(["guarded"]);
      expect(files()).toBe(before);
    });
  }
});

describe.skipIf(process.platform !== "linux")("a challenge that is cut short", () => {
  const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

  /** With its fault, the test starts a process that leaves its group, notes both pids, and hangs. */
  async function hanging() {
    const [notes, tmp] = [join(folder(), "pids"), folder()];
    const hang = `const { pid } = spawn("sleep", ["600"], { detached: true });
      fs.writeFileSync(${JSON.stringify(notes)}, [pid, process.pid].join());
      for (;;);`;
    const project = await challenged(
      {
        ...NODE,
        "cart/cart.js": `import { spawn } from "node:child_process";\nimport fs from "node:fs";\n${CART}`,
        "cart/cart.test.js": nodeTests(FLOORS),
      },
      [["cart/cart.test.js::floors", ["cart/cart.js", "  return", `${hang} return`]]],
      { env: { TMPDIR: tmp } },
    );
    const start = () =>
      spawn(process.execPath, [bin, "challenge"], { cwd: project.root, env: { ...process.env, ...project.env } });
    const pids = () => (existsSync(notes) ? readFileSync(notes, "utf8").split(",") : []);
    const leavesNothing = () =>
      vi.waitFor(() => expect([readdirSync(tmp), pids().filter(isAlive)]).toEqual([[], []]), { timeout: 20_000 });
    return { ...project, start, pids, leavesNothing };
  }

  it("leaves the working tree as it was, and no process or folder, whenever it is killed", async () => {
    const { root, start, pids, leavesNothing } = await hanging();
    rmSync(join(root, "node_modules"));
    const before = snapshot(root);
    const inFault = () => vi.waitFor(() => expect(pids()).toHaveLength(2), { timeout: 60_000 });
    for (const moment of [...[250, 450, 700].map((ms) => () => setTimeout(ms)), inFault]) {
      const child = start();
      await moment();
      child.kill("SIGKILL");
      await leavesNothing();
      expect(snapshot(root)).toEqual(before);
    }
  });

  it("says what it left untried when it is interrupted", async () => {
    const { start, pids, leavesNothing } = await hanging();
    const child = start();
    const output = child.stdout.toArray();
    await vi.waitFor(() => expect(pids()).toHaveLength(2), { timeout: 60_000 });
    child.kill("SIGINT");
    expect(await new Promise((resolve) => child.on("exit", resolve))).toBe(130);
    expect(String(await output)).toContain("It was interrupted, and left 1 promise untried.");
    await leavesNothing();
  });

  it("says what the budget left out, and with time enough takes a hang for a catch", async () => {
    const { challenge, pids, leavesNothing } = await hanging();
    expect(challenge("--budget", "1")).toMatchObject({
      each: ["untried"],
      unfinished: 1,
      warnings: [expect.stringMatching(/budget of 1 s/)],
    });
    expect(challenge().each).toEqual(["guarded"]);
    expect(pids()).toHaveLength(2);
    await leavesNothing();
  });
});
