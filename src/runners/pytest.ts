import { hasFlag, indexOfProgram, textsOf, valuesOf } from "./command-line.js";
import { type Folder, outermost } from "./folder.js";
import { recipeOf } from "./makefile.js";
import { asArgument, isBelow, pathsGiven } from "./paths-given.js";
import { interpreter, isPlainUnittest, namesPytest, needsSourcePath, pythonTests } from "./python.js";
import { type Found, functionNames, IDLE, type Runner } from "./runner.js";

const SETTINGS = ["pytest.ini", "pytest.toml", "pyproject.toml", "tox.ini", "setup.cfg"];
const TAKES_VALUE =
  /^(-[ckmnopW]|--(cov(-config|-report)?|ignore(-glob)?|deselect|rootdir|basetemp|confcutdir|config-file|junit-?xml|html|log-file|ds))$/;

function argumentsAt(words: readonly string[]): number {
  const at = indexOfProgram(words, /^py\.?test(-3)?$/);
  return at < 0 ? -1 : at + 1;
}

function propose(folder: Folder): Found | undefined {
  if ((pythonTests(folder).length === 0 && !namesPytest(folder)) || isPlainUnittest(folder)) return undefined;
  const report = folder.report("pytest.xml");
  const { before, variables, flags } = recipeOf(folder, argumentsAt);
  const words = [
    ...variables,
    // As a module, so that the folder itself is on Python's path.
    `${interpreter(folder)} -m pytest`,
    ...flags,
    ...(needsSourcePath(folder) ? ["-o pythonpath=src"] : []),
    // Only the older family of report names each test's file.
    `--continue-on-collection-errors -o junit_family=xunit1 --junitxml=${report}`,
  ];
  return { runner: "pytest", folder, command: before + words.join(" "), report };
}

/** The words of a setting, in TOML or INI. */
function setting(settings: string, name: string): string[] {
  const value = new RegExp(String.raw`^${name}\s*=\s*(\[[^\]]*\]|.*(\n[ \t]+.*)*)`, "m").exec(settings)?.[1] ?? "";
  return value.replace(/#.*/g, "").match(/[^\s"',[\]]+/g) ?? [];
}

export const pytest: Runner = {
  propose: (root) => outermost(root, propose),
  narrowing: {
    files: /\.py$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    narrow(step, chosen, folder) {
      const at = argumentsAt(textsOf(step));
      const given = pathsGiven(step.words.slice(at), TAKES_VALUE, folder);
      const settings = SETTINGS.map((file) => folder.text(file)).join("\n");
      const flags = [...textsOf(step).slice(at), ...setting(settings, "addopts")];
      if (!given || hasFlag(flags, /^--(pyargs|ignore-glob)$/)) return undefined;

      // pytest runs a file that it is given even if it would not have collected it.
      const roots = given.length > 0 ? given.map(({ text }) => text) : setting(settings, "testpaths");
      const isPlain = roots.length > 0 && roots.every((root) => folder.has(root) || folder.hasFolder(root));
      const ignored = valuesOf(flags, /^--ignore$/);
      const own = chosen.filter((each) => (!isPlain || isBelow(each, roots)) && !isBelow(each, ignored));
      if (own.length === 0) return IDLE;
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
