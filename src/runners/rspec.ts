import { strings, table } from "../code/resolvers/resolver.js";
import { isOnPath } from "../disk/programs.js";
import { argumentsOf, hasFlag, textsOf } from "./command-line.js";
import { type Folder, outermost } from "./folder.js";
import { recipeOf } from "./makefile.js";
import { asArgument, isBelow, pathsGiven } from "./paths-given.js";
import { briefly, CUT_OFF, jsonIn, type Report, type ReportCase } from "./report.js";
import { type Found, IDLE, type Runner } from "./runner.js";

const TAKES_VALUE = /^(-[IrOofetP]|--(require|options|out|format|example|tag|(exclude-)?pattern|default-path))$/;

const argumentsAt = argumentsOf(/^rspec$/);

/** Bundler starts only a program that the bundle holds, and only once that is installed, which writes the lock. */
function isBundled(folder: Folder): boolean {
  if (!folder.has("Gemfile")) return false;
  return folder.has("Gemfile.lock") ? folder.text("Gemfile.lock").includes("rspec") : !isOnPath("rspec");
}

function propose(folder: Folder): Found | undefined {
  const hasSpecs = (): boolean =>
    folder
      .at("spec")
      .files(4)
      .some((file) => file.endsWith("_spec.rb"));
  if (!folder.has(".rspec") && !hasSpecs()) return undefined;
  const report = folder.report("rspec.json");
  const { before, variables, flags } = recipeOf(folder, argumentsAt);
  const words = [...variables, isBundled(folder) ? "bundle exec rspec" : "rspec", ...flags];
  const command = `${before}${words.join(" ")} --format progress --format json --out ${report}`;
  return { runner: "RSpec", folder, command, report };
}

function exampleOf(entry: unknown): ReportCase {
  const example = table(entry);
  const [name = "", whole = "", id = "", path] = [
    example.description,
    example.full_description,
    example.id,
    example.file_path,
  ].map((value) => strings(value)[0]);
  const suite = whole.endsWith(name) ? whole.slice(0, whole.length - name.length).trim() : "";
  return {
    name,
    classname: "",
    suites: suite ? [suite] : [],
    titled: true,
    // A shared example's path is where it is written; its id has the file that ran it.
    file: id.replace(/\[[\d:]+\]$/, "") || path,
    status: example.status === "passed" || example.status === "failed" ? example.status : "skipped",
    message: example.status === "failed" ? briefly(table(example.exception).message) : undefined,
  };
}

function read(text: string): Report | typeof CUT_OFF | undefined {
  const report = jsonIn(text, "summary_line", /\{\s*"version":\s*"[\d.]+[^"]*",\s*"(messages|seed|examples)"/);
  if (!report || report === CUT_OFF) return report;
  if (!Array.isArray(report.examples)) return undefined;
  const unloaded = strings(report.messages).flatMap((message): ReportCase[] => {
    const [, file, cause] = /(?:error occurred while|While) loading (.+?\.rb)\b\.?([\s\S]*)/.exec(message) ?? [];
    if (!file) return [];
    return [{ name: file, classname: "", suites: [], file, status: "failed", message: briefly(cause), whole: true }];
  });
  const durationMs = Number(table(report.summary).duration) * 1000 || undefined;
  return { cases: [...report.examples.map(exampleOf), ...unloaded], durationMs };
}

export const rspec: Runner = {
  propose: (root) => outermost(root, propose),
  read,
  narrowing: {
    files: /\.rb$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    narrow(step, chosen, folder) {
      const given = pathsGiven(step.words.slice(argumentsAt(textsOf(step))), TAKES_VALUE, folder);
      const flags = [...textsOf(step), ...folder.text(".rspec").split(/\s+/)];
      const hasThreshold = ["spec/spec_helper.rb", ".simplecov"].some((file) =>
        /minimum_coverage/.test(folder.text(file)),
      );
      if (!given || hasThreshold || hasFlag(flags, /^(-P|--(exclude-)?pattern|--default-path)$/)) return undefined;
      const own = chosen.filter((each) => isBelow(each, given.length > 0 ? given.map(({ text }) => text) : ["spec"]));
      return own.length > 0 ? [...step.words.filter((word) => !given.includes(word)), ...own.map(asArgument)] : IDLE;
    },
  },
};
