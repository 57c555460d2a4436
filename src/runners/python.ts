// What pytest and unittest share: where a project starts, and which Python has its packages.
import { strings, table } from "../code/resolvers/resolver.js";
import { isOnPath } from "../disk/programs.js";
import { relativeTo } from "../text/paths.js";
import { quote } from "./command-line.js";
import type { Folder } from "./folder.js";

const MANIFESTS = ["pyproject.toml", "setup.py", "setup.cfg", "requirements.txt", "pytest.ini", "Pipfile"];
const SETTINGS = [...MANIFESTS, "tox.ini", "noxfile.py", "Makefile", "pytest.toml"];
const COMPILED = /ext_modules|ext-modules|maturin|mesonpy|scikit[-_]build|setuptools[-_]rust/;
const NATIVE = /\.(c|cc|cpp|cxx|pyx|rs|f|f90|zig)$/i;
const VENVS = [".venv", "venv", "env"];
const SAMPLE = 50;

export const SYSTEM_PYTHON = "python3";

const isProject = (folder: Folder): boolean => MANIFESTS.some((file) => folder.has(file)) || isDjango(folder);

/** A folder's test files. Those of a project below it are its own only if it is a project too. */
export function pythonTests(folder: Folder): string[] {
  const isOwn = isProject(folder);
  if (!isOwn && folder.path !== "." && !folder.hasFolder("tests")) return [];
  return folder
    .files(
      isOwn ? 5 : 3,
      (below) => !/(^|\/)(fixtures?|examples?|testdata)$/.test(below.path) && (isOwn || !isProject(below)),
    )
    .filter((file) => /(^|\/)(test_[^/]*|[^/]*_test|tests?|conftest)\.py$/.test(file));
}

export function namesPytest(folder: Folder): boolean {
  const requirements = folder.files(1).filter((file) => /requirements.*\.(txt|in)$/.test(file));
  const settings = isProject(folder) || folder.has("tox.ini") ? [...SETTINGS, ...requirements] : requirements;
  return folder.has("pytest.ini") || settings.some((file) => /\bpytest\b/.test(folder.text(file)));
}

export function isDjango(folder: Folder): boolean {
  return folder.text("manage.py").includes("django");
}

/** Whether every test is one that unittest finds, so that pytest need not be installed. */
export function isPlainUnittest(folder: Folder): boolean {
  const tests = pythonTests(folder);
  const texts = tests.slice(0, SAMPLE).map((file) => folder.text(file));
  return (
    !namesPytest(folder) &&
    !tests.some((file) => file.endsWith("conftest.py")) &&
    texts.some((text) => /\b(unittest|django\.test)\b/.test(text) && /TestCase\b/.test(text)) &&
    !texts.some((text) => /\bpytest\b|^(async )?def test|^class Test\w*(\((object)?\))?:/m.test(text))
  );
}

/** The words that start the project's Python. */
export function interpreter(folder: Folder): string {
  for (const home of folder.upwards()) {
    const venv = VENVS.find((name) => home.has(`${name}/pyvenv.cfg`));
    if (home.has("uv.lock") && isOnPath("uv")) return `uv run ${uvSelection(folder)}python`;
    if (home.has("poetry.lock") && isOnPath("poetry")) return "poetry run python";
    if (venv) return `${relativeTo(folder.path, home.at(venv).path)}/bin/python`;
    if (home.has("Pipfile.lock") && isOnPath("pipenv")) return "pipenv run python";
  }
  return SYSTEM_PYTHON;
}

/** uv installs only the `dev` group unasked. */
function uvSelection(folder: Folder): string {
  const manifest = folder.toml("pyproject.toml");
  const withPytest = (lists: unknown): string[] =>
    Object.keys(table(lists)).filter((name) =>
      strings(table(lists)[name]).some((each) => /^pytest(?![\w-])/.test(each)),
    );
  const groups = withPytest(manifest["dependency-groups"]);
  const [extra] = withPytest(table(manifest.project)["optional-dependencies"]);
  if (groups.includes("dev")) return "";
  if (groups[0]) return `--group ${quote(groups[0])} `;
  return extra ? `--extra ${quote(extra)} ` : "";
}

/** A recipe's variables, and one that puts `paths` on Python's path if they do not set that. */
export function withImportPath(variables: string[], paths: string[]): string[] {
  if (paths.length === 0 || variables.some((each) => each.startsWith("PYTHONPATH="))) return variables;
  // The inherited value holds the watcher's probe.
  return [...variables, `PYTHONPATH="${paths.join(":")}:$PYTHONPATH"`];
}

/** Whether the code in src/ has to be put on Python's path. Otherwise the tests find no code, or an installed copy. */
export function needsSourcePath(folder: Folder): boolean {
  return (
    !folder.has("src/__init__.py") &&
    folder
      .at("src")
      .files(2)
      .some((file) => file.endsWith(".py")) &&
    // A build that only may compile the Python itself, as with mypyc, leaves it importable.
    !(SETTINGS.some((file) => COMPILED.test(folder.text(file))) && folder.files().some((file) => NATIVE.test(file)))
  );
}
