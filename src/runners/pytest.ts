import { resolve } from "node:path";
import { folderOnPath } from "../disk/programs.js";
import { foldersDownTo, parentOf } from "../text/paths.js";
import { argumentsOf, hasFlag, textsOf, valuesOf } from "./command-line.js";
import { type Folder, outermost } from "./folder.js";
import { recipeOf } from "./makefile.js";
import { asArgument, isBelow, pathsGiven } from "./paths-given.js";
import {
  interpreter,
  isPlainUnittest,
  namesPytest,
  needsSourcePath,
  pythonTests,
  SYSTEM_PYTHON,
  withImportPath,
} from "./python.js";
import { type Found, functionNames, IDLE, type Runner } from "./runner.js";

const SETTINGS = ["pytest.ini", "pytest.toml", "pyproject.toml", "tox.ini", "setup.cfg"];
const SECTION = /^\[(tool[.:])?pytest/m;
const TAKES_VALUE =
  /^(-[ckmnopW]|--(cov(-config|-report)?|ignore(-glob)?|deselect|rootdir|basetemp|confcutdir|config-file|junit-?xml|html|log-file|ds))$/;

const argumentsAt = argumentsOf(/^py\.?test(-3)?$/);

/** The words that start pytest with the project's code on Python's path. */
function program(folder: Folder, variables: string[]): string[] {
  const python = interpreter(folder);
  // pipx and Homebrew give pytest a Python of its own.
  const home = folderOnPath("pytest");
  const standsAlone = python === SYSTEM_PYTHON && home !== undefined && !isSystemPythons(home);
  // Run as a module, it has the folder itself on the path.
  const paths = [...(needsSourcePath(folder) ? ["src"] : []), ...(standsAlone ? ["."] : [])];
  const isSet = setting(folder, "pythonpath").length > 0;
  return [...withImportPath(variables, isSet ? [] : paths), standsAlone ? "pytest" : `${python} -m pytest`];
}

/** On Windows, a Python keeps its packages' programs in a folder below its own. */
function isSystemPythons(programs: string): boolean {
  const python = folderOnPath("python");
  return programs === folderOnPath(SYSTEM_PYTHON) || (!!python && resolve(programs) === resolve(python, "Scripts"));
}

function propose(folder: Folder): Found | undefined {
  if ((pythonTests(folder).length === 0 && !namesPytest(folder)) || isPlainUnittest(folder)) return undefined;
  const report = folder.report("pytest.xml");
  const { before, variables, flags } = recipeOf(folder, argumentsAt);
  // Only the older family of report names each test's file.
  const reporting = `--continue-on-collection-errors -o junit_family=xunit1 --junitxml=${report}`;
  const command = before + [...program(folder, variables), ...flags, reporting].join(" ");
  return { runner: "pytest", folder, command, report };
}

/** The words of a setting, in TOML or INI. */
function setting(folder: Folder, name: string): string[] {
  const settings = SETTINGS.map((file) => folder.text(file)).join("\n");
  const value = new RegExp(String.raw`^${name}\s*=\s*(\[[^\]]*\]|.*(\n[ \t]+.*)*)`, "m").exec(settings)?.[1] ?? "";
  return value.replace(/#.*/g, "").match(/[^\s"',[\]]+/g) ?? [];
}

/**
 * pytest looks for its settings upwards from the files that it is given, and reports paths from where it finds them.
 * One package's `tests/test_a.py` would pass for another's.
 */
function movesRoot(file: string, folder: Folder): boolean {
  const hasSettings = (home: Folder): boolean =>
    SETTINGS.some((name) => home.has(name) && (name.startsWith("pytest") || SECTION.test(home.text(name))));
  const between = foldersDownTo(parentOf(file))
    .slice(1)
    .map((path) => folder.at(path));
  const isPackage = (home: Folder): boolean => home.has("pyproject.toml") || home.has("setup.py");
  return between.some(hasSettings) || (!hasSettings(folder) && between.some(isPackage));
}

export const pytest: Runner = {
  propose: (root) => outermost(root, propose),
  narrowing: {
    files: /\.py$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    narrow(step, chosen, folder) {
      const at = argumentsAt(textsOf(step));
      const given = pathsGiven(step.words.slice(at), TAKES_VALUE, folder);
      const flags = [...textsOf(step).slice(at), ...setting(folder, "addopts")];
      if (!given || hasFlag(flags, /^--(pyargs|ignore-glob)$/)) return undefined;

      // pytest runs a file that it is given even if it would not have collected it.
      const roots = given.length > 0 ? given.map(({ text }) => text) : setting(folder, "testpaths");
      const isPlain = roots.length > 0 && roots.every((root) => folder.has(root) || folder.hasFolder(root));
      const ignored = valuesOf(flags, /^--ignore$/);
      const own = chosen.filter((each) => (!isPlain || isBelow(each, roots)) && !isBelow(each, ignored));
      if (own.length === 0) return IDLE;
      if (own.some(({ file }) => movesRoot(file, folder))) return undefined;
      const names = hasFlag(flags, /^-k/) ? undefined : functionNames(own);
      return [
        ...step.words.filter((word) => !given.includes(word)),
        ...own.map(asArgument),
        ...(names ? ["-k", names.join(" or ")] : []),
        // A part of the tests would miss the threshold.
        ...(hasFlag(flags, /^--cov$/) ? ["--no-cov"] : []),
      ];
    },
  },
};
