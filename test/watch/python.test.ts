import { execSync } from "node:child_process";
import { cpSync, readdirSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { listPackageFiles } from "../../src/disk/installation.js";
import { pythonWatcher } from "../../src/watch/python.js";
import { folder, write } from "../support/folders.js";
import { describeWith, watchedRun } from "./watched-run.js";

const PYTHON = process.env.PYTHON ?? "python3";
const PYTEST = `${PYTHON} -m pytest -q`;
const env = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1", PYTHONDONTWRITEBYTECODE: "" };

function project(files) {
  const root = join(folder(), "my project é");
  write(root, files);
  return root;
}

const test = (head, body) => `${head}\ndef test_it(${/fixture: (\w+)/.exec(head)?.[1] ?? ""}):\n    ${body}\n`;
const twice = (name, text) => ({ [`tests/test_${name}_1.py`]: text, [`tests/test_${name}_2.py`]: text });
const data = (...names) => Object.fromEntries(names.map((name) => [`data/${name}`, name]));

const FILES = {
  ...data("a", "b", "start", "lru", "global", "single", "session", "child", "size", "hook", "list/x"),
  ...data("class", "memo", "handed"),
  "shop/__init__.py": "",
  "shop/base.py": "START = open('data/start').read()",
  "shop/top.py": "from . import base",
  "shop/plain.py": "def load(name):\n    with open(name) as file:\n        return file.read()",
  "shop/lru.py": "import functools\n@functools.lru_cache()\ndef get():\n    return open('data/lru').read()",
  "shop/lazy.py": "_it = None\ndef get():\n    global _it\n    _it = _it or open('data/global').read()\n    return _it",
  "shop/single.py":
    "import functools\nclass It:\n    @functools.cached_property\n    def text(self):\n        return open('data/single').read()\nit = It()",
  "shop/store.py": "_it = None\ndef put(it):\n    global _it\n    _it = it\n    return it\ndef peek():\n    return _it",
  "shop/handed.py": "from . import store\ndef get():\n    return store.peek() or store.put(open('data/handed').read())",
  "shop/shared.py":
    "class It:\n    known = {}\n    def get(self):\n        return self.known.get(1) or self.known.setdefault(1, open('data/class').read())",
  "shop/memo.py":
    "def memo(f):\n    box = []\n    def get():\n        if not box: box.append(f())\n        return box[0]\n    return get\n@memo\ndef get():\n    return open('data/memo').read()",
  "shop/computed.py": "",
  "shop/sub.py": "X = 1",
  "shop/old.py": "import warnings\nwarnings.warn('old', DeprecationWarning, stacklevel=2)",
  "shop/cli.py": "print(open('data/child').read())",
  "shop/work.py": "def work():\n    open('data/spawned').read()",
  "shop/optional.py": "try:\n    import speedups\nexcept ImportError:\n    pass",
  "conftest.py": "def pytest_configure():\n    open('data/hook').read()",
  "tests/conftest.py":
    "import pytest\n@pytest.fixture(scope='session')\ndef text():\n    return open('data/session').read()",
  "tests/other/conftest.py": "",
  "tests/other/test_other.py": test("", "pass"),
  "tests/test_a.py": test("from shop.plain import load", "assert load('data/a') == 'a'"),
  "tests/test_b.py": test("from shop.plain import load", "assert load('data/b') == 'b'"),
  ...twice("top", test("import shop.top", "pass")),
  ...twice("lru", test("from shop.lru import get", "assert get()")),
  ...twice("global", test("from shop.lazy import get", "assert get()")),
  ...twice("single", test("from shop.single import it", "assert it.text")),
  ...twice("class", test("from shop.shared import It", "assert It().get()")),
  ...twice("memo", test("from shop.memo import get", "assert get()")),
  ...twice("handed", test("from shop.handed import get", "assert get()")),
  ...twice("session", test("# fixture: text", "assert text")),
  ...twice("computed", test("import importlib", "importlib.import_module('shop.' + 'computed')")),
  ...twice("optional", test("import shop.optional", "pass")),
  "tests/test_sub_1.py": test("import shop.sub", "pass"),
  "tests/test_sub_2.py": test("import shop", "assert shop.sub.X"),
  "tests/test_asks.py": test(
    "import os, pathlib",
    "assert os.listdir('data/list') and not pathlib.Path('data/none').exists() and os.path.getsize('data/size')",
  ),
  "tests/test_writes.py": test("", "open('out.txt', 'w').close(); open('out.txt').read()"),
  "tests/test_child.py": test(
    "import subprocess, sys",
    "subprocess.run([sys.executable, '-m', 'shop.cli'], check=True)",
  ),
  "tests/test_isolated.py": test("import subprocess, sys", "subprocess.run([sys.executable, '-I', '-c', ''], cwd='/')"),
  "tests/test_git.py": test("import subprocess", "subprocess.run(['git', 'status'])"),
  "tests/test_git_elsewhere.py": test(
    "import subprocess # fixture: tmp_path",
    "subprocess.run(['git', 'init'], cwd=tmp_path)",
  ),
  "tests/test_git_led_back.py": test(
    "import os, subprocess # fixture: tmp_path",
    "subprocess.run(['git', 'status'], cwd=tmp_path, env=dict(os.environ, GIT_WORK_TREE=os.getcwd()))",
  ),
  "tests/test_own_tool.py": test(
    "import os, subprocess # fixture: tmp_path",
    "subprocess.run(['ls'], cwd=tmp_path, env={'PATH': os.path.abspath('bin') + os.pathsep + os.defpath})",
  ),
  "tests/test_link.py": test(
    "import os # fixture: tmp_path",
    "os.symlink(os.path.abspath('data/a'), tmp_path / 'link')",
  ),
  "tests/test_shell.py": test("import os", "os.system('cat data/a | sort')"),
  "tests/test_sqlite.py": test("import sqlite3", "sqlite3.connect('file:data/b?mode=ro', uri=True).close()"),
  "tests/test_unchanged.py": test(
    "import os, pickle, pytest, shutil, sys",
    [
      "with pytest.warns(DeprecationWarning) as given: import shop.old",
      "assert given[0].filename == __file__ and shutil.rmtree.avoids_symlink_attacks == (os.name != 'nt')",
      "with pytest.raises(ImportError) as raised: import absent",
      "assert raised.tb.tb_next is None or sys.version_info < (3, 11)",
      "assert pickle.loads(pickle.dumps(os.stat)) is os.stat and not any('the logs' in each for each in sys.path)",
    ].join("\n    "),
  ),
};
const TESTS = Object.keys(FILES).filter((file) => file.includes("/test_"));

describeWith(`${PYTHON} -m pytest --version`, "watching pytest", () => {
  let run: Awaited<ReturnType<typeof watchedRun>>;
  const of = (name) => run.seen[`tests/test_${name}.py`];
  beforeAll(async () => {
    run = await watchedRun(pythonWatcher, project(FILES), PYTEST, TESTS, { env });
  });

  it("changes no result, and writes nothing into the package", () => {
    expect(run.output).toContain(`${TESTS.length} passed`);
    expect(listPackageFiles("probes/python").filter((file) => !file.endsWith(".py"))).toEqual([]);
  });

  it("gives a test file what it used and the set-up, and nothing of other test files", () => {
    expect(of("a")).toMatchObject({
      loaded: ["conftest.py", "shop/__init__.py", "shop/plain.py", "tests/conftest.py", "tests/test_a.py"],
      read: ["data/a", "data/hook"],
      listed: [],
      blind: undefined,
    });
    expect(of("b").read).toEqual(["data/b", "data/hook"]);
    expect(of("writes").read).toEqual(["data/hook"]);
    expect(run.made["out.txt"].loaded).toContain("tests/test_writes.py");
    expect(run.seen["tests/other/test_other.py"].loaded).toContain("tests/other/conftest.py");
  });

  it.each([
    ["top", "loaded", "shop/base.py"],
    ["top", "read", "data/start"],
    ["lru", "read", "data/lru"],
    ["global", "read", "data/global"],
    ["single", "read", "data/single"],
    ["class", "read", "data/class"],
    ["memo", "read", "data/memo"],
    ["handed", "read", "data/handed"],
    ["session", "read", "data/session"],
    ["computed", "loaded", "shop/computed.py"],
    ["sub", "loaded", "shop/sub.py"],
    ["optional", "probed", "speedups.py"],
  ])("gives the second test file what only the first had to fetch: %s has %s %s", (name, kind, path) => {
    expect(TESTS.filter((file) => run.seen[file][kind].includes(path))).toEqual(Object.keys(twice(name, "")));
  });

  it("sees folders listed, paths asked about, sizes, links and databases", () => {
    expect(of("link").read).toContain("data/a");
    expect(of("asks")).toMatchObject({ listed: ["data/list"], read: ["data/hook", "data/size"] });
    expect(of("asks").probed).toEqual(expect.arrayContaining(["data/none", "tests/__init__.py"]));
    expect(of("sqlite").read).toContain("data/b");
  });

  it("follows a child Python, and is blind only where a program may reach the project unseen", () => {
    expect(of("child").loaded).toContain("shop/cli.py");
    expect(of("child").read).toContain("data/child");
    expect(Object.fromEntries(TESTS.map((file) => [file, run.seen[file].blind]).filter(([, why]) => why))).toEqual({
      "tests/test_git.py": "it starts git, which cannot be watched",
      "tests/test_git_led_back.py": "it starts git, which cannot be watched",
      "tests/test_own_tool.py": "it starts ls, which cannot be watched",
      "tests/test_shell.py": "it starts sh, which cannot be watched",
      "tests/test_isolated.py": expect.stringMatching(/^it starts python.* without the probe$/),
    });
  });

  it.each([
    ["a thread", "lambda name: concurrent.futures.ThreadPoolExecutor().submit(pathlib.Path.read_text, name).result()"],
    ["the standard library", "pathlib.Path.read_text"],
  ])("gives the second test file what a cache holds that was read by %s", async (_, reader) => {
    const files = twice("it", test("import m, pathlib", "assert m.get(pathlib.Path('data/a'))"));
    const m = `import concurrent.futures, functools, pathlib\nget = functools.lru_cache()(${reader})`;
    const root = project({ ...data("a"), ...files, "m.py": m });
    const { seen } = await watchedRun(pythonWatcher, root, PYTEST, Object.keys(files), { env });
    expect(seen["tests/test_it_2.py"].read).toEqual(["data/a"]);
  });

  it.each([
    ["the project", "m.py", "import m"],
    ["Django", ".venv/site-packages/django/utils/module_loading.py", "import django.utils.module_loading as m"],
  ])("sees a module that %s takes from sys.modules after another test file imported it", async (_, loader, head) => {
    const root = project({
      [loader]:
        "import importlib, sys\ndef cached_import(name, member):\n    return getattr(sys.modules.get(name) or importlib.import_module(name), member)",
      ".venv/site-packages/django/__init__.py": "",
      "plugin.py": "X = 1",
      "test_1.py": test("import plugin", "pass"),
      "test_2.py": test(head, "assert m.cached_import('plugin', 'X')"),
    });
    const options = { env: { ...env, PYTHONPATH: join(root, ".venv/site-packages") } };
    const { status, seen } = await watchedRun(pythonWatcher, root, PYTEST, ["test_2.py"], options);
    expect(status).toBe(0);
    expect(seen["test_2.py"].loaded).toContain("plugin.py");
    expect(seen["test_2.py"].loaded).not.toContain("test_1.py");
  });

  it("follows workers of multiprocessing, a build step, and keeps the user's sitecustomize", async () => {
    const root = project({
      ...data("spawned", "schema"),
      "shop/work.py": FILES["shop/work.py"],
      "site/sitecustomize.py": "import os\nos.environ['CUSTOM'] = 'yes'",
      "generate.py": "text = open('data/schema').read()\nopen('generated.py', 'w').write('X = %r' % text)",
      "test_it.py": test(
        "import generated, multiprocessing, os\nfrom shop.work import work",
        "p = multiprocessing.get_context('spawn').Process(target=work); p.start(); p.join(); assert os.environ['CUSTOM']",
      ),
    });
    const options = { env: { ...env, PYTHONPATH: join(root, "site") } };
    const { status, seen, made } = await watchedRun(
      pythonWatcher,
      root,
      `${PYTHON} generate.py && ${PYTEST}`,
      ["test_it.py"],
      options,
    );
    expect(status).toBe(0);
    expect(seen["test_it.py"].read).toEqual(["data/spawned"]);
    expect(seen["test_it.py"].loaded).toContain("site/sitecustomize.py");
    expect(made["generated.py"]).toMatchObject({
      read: ["data/schema"],
      loaded: expect.arrayContaining(["generate.py"]),
    });
  });

  it("leaves a command that sets its own PYTHONPATH unwatched, and working", async () => {
    const root = project({ "src/m.py": "", "test_m.py": test("import m", "pass") });
    const { status, seen } = await watchedRun(pythonWatcher, root, `PYTHONPATH=src ${PYTEST}`, ["test_m.py"], { env });
    expect([status, seen]).toEqual([0, {}]);
  });

  it("does not let bytecode stand for a source that changed within its second", async () => {
    const root = project({ "m.py": "X = 1", "test_m.py": test("import m", "assert m.X == 1") });
    const again = () => watchedRun(pythonWatcher, root, PYTEST, ["test_m.py"], { env, watching: false });
    expect(await again()).toMatchObject({ status: 0, added: {} });
    const { atime, mtime } = statSync(join(root, "m.py"));
    write(root, { "m.py": "X = 2" });
    utimesSync(join(root, "m.py"), atime, mtime);
    expect((await again()).output).toContain("assert 2 == 1");
  });

  it("lets an installed copy stand for its source only while they are equal, watched or not", async () => {
    const root = project({
      ".gitignore": ".venv",
      "src/m/__init__.py": "X = 1",
      "tests/test_m.py": test("import m", "assert m.X == 1"),
      "tests/test_apart.py": test("", "pass"),
    });
    execSync(`${PYTHON} -m venv --without-pip --system-site-packages .venv`, { cwd: root });
    const [version] = readdirSync(join(root, ".venv/lib"));
    cpSync(join(root, "src"), join(root, ".venv/lib", version, "site-packages"), { recursive: true });
    const files = ["tests/test_m.py", "tests/test_apart.py"];
    const again = async (watching) =>
      (await watchedRun(pythonWatcher, root, ".venv/bin/python -m pytest", files, { env, watching })).seen;
    expect((await again(true))[files[0]]).toMatchObject({ loaded: ["src/m/__init__.py", files[0]], doubt: undefined });
    write(root, { "src/m/__init__.py": "X = 2" });
    for (const watching of [true, false]) {
      const seen = await again(watching);
      expect(seen[files[0]].doubt).toMatch(/installed copy of src\/m\/__init__.py.*pip install -e/);
      expect(seen[files[1]]?.doubt).toBeUndefined();
    }
  });
});

describeWith(`${PYTHON} -c "import xdist"`, "watching pytest with xdist", () => {
  it("joins what the workers saw", async () => {
    const { output, seen } = await watchedRun(pythonWatcher, project(FILES), `${PYTEST} -p xdist -n 2`, TESTS, { env });
    expect(output).toContain(`${TESTS.length} passed`);
    expect(seen["tests/test_b.py"]).toMatchObject({ read: ["data/b", "data/hook"], listed: [], blind: undefined });
    expect(seen["tests/test_session_2.py"].read).toEqual(["data/hook", "data/session"]);
  });
});

describeWith(`${PYTHON} --version`, "watching unittest", () => {
  it("gives each test file its own imports and its class's set-up", async () => {
    const suite = (name) =>
      `import unittest, ${name}\nclass T(unittest.TestCase):\n    @classmethod\n    def setUpClass(cls):\n        open('data/${name}').close()\n    def test_it(self):\n        pass\n`;
    const root = project({
      ...data("a", "b"),
      "a.py": "",
      "b.py": "",
      "test_a.py": suite("a"),
      "test_b.py": suite("b"),
    });
    const { status, seen } = await watchedRun(pythonWatcher, root, `${PYTHON} -m unittest`, ["test_a.py", "test_b.py"]);
    expect(status).toBe(0);
    expect(seen["test_b.py"]).toMatchObject({ loaded: ["b.py", "test_b.py"], read: ["data/b"], listed: [] });
  });

  it("keeps apart what two files read through a test that they inherit", async () => {
    const suite = (name) =>
      `import unittest, base\nclass T(base.Reads, unittest.TestCase):\n    path = 'data/${name}'\n`;
    const root = project({
      ...data("a", "b"),
      "base.py": "class Reads:\n    def test_it(self):\n        open(self.path).close()",
      "test_a.py": suite("a"),
      "test_b.py": suite("b"),
    });
    const { seen } = await watchedRun(pythonWatcher, root, `${PYTHON} -m unittest`, ["test_b.py"]);
    expect(seen["test_b.py"].read).toEqual(["data/b"]);
  });

  it("does not blame a test for a program that its runner's set-up starts", async () => {
    const root = project({
      "run.py": "import os, unittest\nos.system('ls; ls')\nunittest.main('test_a')",
      "test_a.py": "import unittest\nclass T(unittest.TestCase):\n    def test_it(self):\n        pass\n",
    });
    const { seen } = await watchedRun(pythonWatcher, root, `${PYTHON} run.py`, ["test_a.py"]);
    expect(seen["test_a.py"].blind).toMatch(/^a plugin or other set-up of its runner starts sh/);
  });

  it("adds nothing to the environment of a project without Python", async () => {
    expect((await watchedRun(pythonWatcher, project({ "a.js": "" }), "exit 0", ["a.js"])).added).toEqual({});
  });
});
