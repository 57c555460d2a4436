// A Makefile's `test` target may build something first, and may hold the runner's flags.
import { quote, stepsOf, textsOf } from "./command-line.js";
import type { Folder } from "./folder.js";
import { Variables } from "./make-variables.js";

/** Targets that the tests do not need, or that need the network. */
const NO_BUILD =
  /lint|fmt|format|vet|check|style|clean|install|deps|depend|tidy|vendor|venv|setup|tools|test|spec|cov|typ(e|ing)|mypy|ruff|flake|clippy|docs?$|^force$/i;

interface Target {
  prerequisites: string[];
  recipe: string[];
}

function targetOf(folder: Folder, name: string): Target | undefined {
  const lines = linesOf(folder);
  const variables = new Variables(lines);
  const rules = lines.map((line) => /^([^\s:=#][^:=#]*)::?(?![:=])([^#;=]*)(?:[#;]|$)/.exec(line));
  const at = rules.findIndex((rule) => rule?.[1]?.split(/\s+/).includes(name));
  if (at < 0) return undefined;
  const end = lines.findIndex((line, index) => index > at && /^[^\t#]/.test(line));
  return {
    prerequisites: variables
      .expand(rules[at]?.[2] ?? "")
      .split(/[\s|]+/)
      .filter(Boolean),
    recipe: lines
      .slice(at + 1, end < 0 ? undefined : end)
      .flatMap((line) => /^\t[\s@+-]*([^#\s].*)/.exec(line)?.[1] ?? [])
      .map((line) => variables.expand(line)),
  };
}

function linesOf(folder: Folder): string[] {
  const text = ["GNUmakefile", "makefile", "Makefile"].map((file) => folder.text(file)).find(Boolean) ?? "";
  return text.replace(/\\\n\s*/g, " ").split("\n");
}

export function recipeLines(folder: Folder, target: string): string[] {
  return targetOf(folder, target)?.recipe ?? [];
}

/** A line of `make test` that holds what only make knows, such as a call of one of its functions. */
export function unreadLine(folder: Folder): string | undefined {
  return targetOf(folder, "test")?.recipe.find((line) => line.includes("$") && !/^(echo|printf) /.test(line));
}

/** The targets that `make test` builds before it runs the tests. */
export function buildTargets(folder: Folder): string[] {
  return (targetOf(folder, "test")?.prerequisites ?? []).filter(
    (name) => !name.includes("$") && !NO_BUILD.test(name) && targetOf(folder, name),
  );
}

/** What `make test` does, as far as it can be told without make. */
interface Recipe {
  /** The steps before the runner, ending in `&& `, or "". */
  before: string;
  /** The variables that it sets for the runner, as written. */
  variables: string[];
  /** The runner's arguments, as written. */
  flags: string[];
}

/** `argumentsAt` says where a step's arguments for the runner start, or gives -1 for a step of another program. */
export function recipeOf(folder: Folder, argumentsAt: (words: string[]) => number): Recipe {
  const lines = targetOf(folder, "test")?.recipe ?? [];
  const runs = lines.map((line) => stepsOf(line).find((step) => argumentsAt(textsOf(step)) >= 0));
  const at = runs.findIndex(Boolean);
  const targets = buildTargets(folder).map(quote);
  const earlier = lines
    .slice(0, Math.max(at, 0))
    .filter((line) => !/[$;|]|^(echo|cd) /.test(line) && !NO_BUILD.test(line.split(/\s+/, 2).join(" ")));
  const before = [...(targets.length > 0 ? [`make ${targets.join(" ")}`] : []), ...earlier];
  const step = runs[at];
  const words = step?.start === 0 && !lines[at]?.includes("$") ? step.words.map((word) => word.raw) : [];
  const program = words.findIndex((word) => !/^\w+=/.test(word));
  return {
    before: before.map((each) => `${each} && `).join(""),
    variables: [...(step ? new Variables(linesOf(folder)).exported() : []), ...words.slice(0, Math.max(program, 0))],
    flags: step ? words.slice(argumentsAt(textsOf(step))) : [],
  };
}
