import { spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Project } from "../../src/disk/project.js";
import { hosts } from "../../src/install/hosts/index.js";
import { forCmd } from "../../src/runners/cmd.js";
import { quote } from "../../src/runners/command-line.js";
import { folder, read, snapshot } from "../support/folders.js";
import { bin } from "../support/product.js";

afterEach(() => vi.restoreAllMocks());

test("init writes the same bytes on Windows as on Linux", () => {
  const files = {
    "web/package.json": JSON.stringify({ scripts: { test: "NODE_ENV='a b' jest && eslint ." } }),
    "api/pyproject.toml": "[tool.pytest.ini_options]\n",
    "api/.venv/pyvenv.cfg": "",
    "api/src/api/a.py": "",
    "api/tests/test_a.py": "def test_a(): pass",
    "tool/setup.py": "",
    "tool/test_a.py": "def test_a(): pass",
    "app/gradlew": "",
    "app/settings.gradle": "",
    "site/phpunit.xml": "",
    "site/composer.json": JSON.stringify({ scripts: { test: ["@putenv ZONE=a b", "phpunit"] } }),
    "go/go.mod": "module a\n",
    "go/a_test.go": "package a\n",
    "go/Makefile": "export MODE = a b\ntest:\n\tgo test -tags 'a b' ./...\n",
  };
  const [onLinux, onWindows] = ["linux", "win32"].map((platform) => {
    const root = folder(files);
    const own = folder({
      intentree: "",
      "system.cjs": `Object.defineProperty(process, "platform", { value: "${platform}" })`,
    });
    const init = ["init", "--yes", "--hooks", "--framework", hosts.map((host) => host.id).join()];
    const options = { cwd: root, env: { ...process.env, PATH: own } };
    expect(spawnSync(process.execPath, ["-r", join(own, "system.cjs"), bin, ...init], options).status).toBe(0);
    return root;
  });
  expect(read(onLinux, ".aide/config.yaml").match(/command:/g)).toHaveLength(6);
  expect(snapshot(onWindows)).toEqual(snapshot(onLinux));
});

/** The command as it is started on Windows, where a backslash is read differently too. */
async function onWindows(command, files = {}, chosen = undefined) {
  const project = new Project(folder(files));
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  vi.resetModules();
  const { launchOf } = await import("../../src/runners/launch.js");
  return launchOf(project, { command, report: "r" }, chosen).command;
}

test.each([
  ["./gradlew cleanTest test", String.raw`.\gradlew cleanTest test`],
  ["GOWORK=off A='b c' go test ./... > a/r 2>&1", 'set "GOWORK=off" && set "A=b c" && go test ./... > a/r 2>&1'],
  ["export 'ZONE=a b' && php vendor/bin/phpunit", 'set "ZONE=a b" && php vendor/bin/phpunit'],
  ['PYTHONPATH="src:.:$PYTHONPATH" python3 -m pytest', 'set "PYTHONPATH=src;.;%PYTHONPATH%" && python -m pytest'],
  ["MY_PATH=C:/a:b URL=http://a:1 P='$5' x", 'set "MY_PATH=C:/a;b" && set "URL=http://a:1" && set "P=$5" && x'],
  ["../.venv/bin/python -m pytest -m 'not slow'", String.raw`..\.venv\Scripts\python -m pytest -m "not slow"`],
])("%s is respelled for cmd.exe", (command, wanted) => {
  expect(forCmd(command)).toBe(wanted);
});

test("a command that the last release wrote on Windows runs as it is, and is still narrowed", async () => {
  const written = String.raw`set "PYTHONPATH=src;%PYTHONPATH%" && .venv\Scripts\python -m pytest`;
  for (const command of [written, "gradlew  test", String.raw`node -e "run('a')" "C:\a b\" && echo it's done`]) {
    expect(await onWindows(command)).toBe(command);
  }
  const file = "tests/it's here/test_a.py";
  expect(await onWindows(written, { [file]: "" }, [{ file, names: [] }])).toBe(`${written} "${file}"`);
});

test("a quoted word stays one word with the same text", () => {
  const word = fc.string({ minLength: 1 }).filter((text) => quote(text) !== text);
  fc.assert(fc.property(word, (text) => forCmd(`run ${quote(text)}`) === `run "${text.replaceAll('"', '""')}"`));
});
