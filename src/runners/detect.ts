// Which test runners a project uses, and the command that makes each write JUnit XML.

import { parse as parseJson } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import type { TestCommand } from "../../schemas/config.js";
import { attempt } from "../project/errors.js";
import { childOf, isWithin, nameOf, relativeTo } from "../project/paths.js";
import type { Project } from "../project/project.js";

const MAX_DEPTH = 2;
const MAX_PROPOSALS = 8;
const NOT_A_PACKAGE = /^(\..*|tests?|__tests__|fixtures?|testdata|examples?|samples?|docs?|vendor|third_party|venv)$/;

export interface Proposal {
  runner: string;
  test: TestCommand;
  /** What has to be installed or set before the command works. */
  needs?: string;
}

/** One folder that may be a package. */
interface Folder {
  has(path: string): boolean;
  /** A file's text, or "" if it has none to give. */
  text(path: string): string;
  /** The files in a subfolder, by their path from this one. */
  files(subfolder: string): string[];
  /** Where a runner's report should go, from this folder. */
  report(runner: string): string;
}

type Found = { runner: string; command: string; report: string; needs?: string } | undefined;

const ECOSYSTEMS: ((folder: Folder) => Found)[] = [javascript, python, go, rust, jvm, php];

/** A runner found in a folder is taken to cover the packages below it. */
export function detectRunners(project: Project): Proposal[] {
  const paths = ["."];
  for (const path of paths) {
    const children = path !== "." && path.split("/").length >= MAX_DEPTH ? [] : project.list(path).folders;
    for (const child of children) if (!NOT_A_PACKAGE.test(nameOf(child))) paths.push(child);
  }
  return ECOSYSTEMS.flatMap((detect) => {
    const proposals: Proposal[] = [];
    for (const path of paths) {
      if (proposals.length >= MAX_PROPOSALS) break;
      if (proposals.some(({ test }) => isWithin(path, test.cwd ?? "."))) continue;
      const found = detect(folderAt(project, path));
      if (!found) continue;
      const { runner, needs, command, report } = found;
      proposals.push({ runner, needs, test: { command, report, ...(path !== "." && { cwd: path }) } });
    }
    return proposals;
  });
}

function folderAt(project: Project, path: string): Folder {
  // The report's name goes into a shell command, so it keeps only the plain characters of the folder's.
  const prefix =
    path === "." ? "" : `${path.replace(/[^\w-]/g, (other) => (other === "/" ? "-" : `_${other.charCodeAt(0)}`))}-`;
  return {
    has: (file) => project.isFile(childOf(path, file)),
    text(file) {
      const text = attempt(() => project.readTextIfAny(childOf(path, file)));
      return typeof text === "string" ? text : "";
    },
    files: (subfolder) =>
      project.list(subfolder === "." ? path : childOf(path, subfolder)).files.map((file) => relativeTo(path, file)),
    report: (runner) => relativeTo(path, `.aide/local/reports/${prefix}${runner}.xml`),
  };
}

function javascript(folder: Folder): Found {
  const manifest = parseJson(folder.text("package.json")) as Record<string, Record<string, unknown> | undefined> | null;
  const script = String(manifest?.scripts?.test ?? "");
  const dependsOn = (name: string): boolean => !!(manifest?.devDependencies?.[name] ?? manifest?.dependencies?.[name]);
  const exec = folder.has(".pnp.cjs") ? "yarn" : "npx";
  // The test script says which runner is in use; a dependency may only be left over.
  const inScript = /\b(vitest|jest)\b/.exec(script)?.[1] ?? (/\b(node|tsx)\b.* --test(\s|$)/.test(script) && "node");
  const runner = inScript || ["vitest", "jest"].find(dependsOn);

  if (runner === "vitest") {
    const report = folder.report("vitest");
    const command = `${exec} vitest run --reporter=default --reporter=junit --outputFile.junit=${report}`;
    return { runner: "Vitest", command, report };
  }
  if (runner === "jest") {
    const report = folder.report("jest");
    // jest-junit takes no flags, only variables.
    const variables = [`JEST_JUNIT_OUTPUT_FILE=${report}`, "JEST_JUNIT_ADD_FILE_ATTRIBUTE=true"];
    const set = variables.map((variable) => (process.platform === "win32" ? `set "${variable}" &&` : variable));
    const command = `${set.join(" ")} ${exec} jest --reporters=default --reporters=jest-junit`;
    return { runner: "Jest", command, report, needs: dependsOn("jest-junit") ? undefined : "install jest-junit first" };
  }
  if (runner !== "node" && !(script === "" && usesNodeTest(folder))) return undefined;
  const report = folder.report("node");
  const reporters = `--test-reporter=spec --test-reporter-destination=stdout --test-reporter=junit --test-reporter-destination=${report}`;
  // The script's own words are kept, since they may build first, load TypeScript or name the test files.
  const command = (runner ? script : "node --test")
    .replace(/ --test-reporter(-destination)?[= ]\S+/g, "")
    .replace(/(?<=^|&& )(tsx|tsc|c8|nyc|cross-env)\b/g, `${exec} $1`)
    .replace(/ --test(?=\s|$)/, () => ` --test ${reporters}`);
  return { runner: "node --test", command, report };
}

function usesNodeTest(folder: Folder): boolean {
  return [...folder.files("."), ...folder.files("test")]
    .filter((file) => /(^test\/.*|[.-]test)\.[cm]?js$/.test(file))
    .slice(0, 3)
    .some((file) => /["']node:test["']/.test(folder.text(file)));
}

function python(folder: Folder): Found {
  const settings = ["pyproject.toml", "setup.cfg", "tox.ini", "requirements.txt", "requirements-dev.txt", "Pipfile"];
  const declared = folder.has("pytest.ini") || settings.some((file) => /\bpytest\b/.test(folder.text(file)));
  const tests = [".", "test", "tests"].flatMap(folder.files).some((file) => /(^|\/)(test_.*|conftest)\.py$/.test(file));
  if (!declared && !tests) return undefined;
  const report = folder.report("pytest");
  const prefix = (folder.has("uv.lock") && "uv run ") || (folder.has("poetry.lock") && "poetry run ") || "";
  // Only the older family of report names each test's file.
  return { runner: "pytest", command: `${prefix}pytest -o junit_family=xunit1 --junitxml=${report}`, report };
}

function go(folder: Folder): Found {
  if (!folder.has("go.mod")) return undefined;
  const report = folder.report("go");
  const command = `go test -v -count=1 ./... 2>&1 | go-junit-report -set-exit-code -iocopy -out ${report}`;
  return { runner: "go test", command, report, needs: "needs go-junit-report on PATH" };
}

function rust(folder: Folder): Found {
  if (!folder.has("Cargo.toml")) return undefined;
  const [profile, file] = nextestReport(folder.text(".config/nextest.toml")) ?? [];
  return {
    runner: "nextest",
    command: `cargo nextest run --no-fail-fast --profile ${profile ?? "default"}`,
    report: `target/nextest/${profile ?? "default"}/${file ?? "junit.xml"}`,
    needs: profile ? undefined : 'install it, and set profile.default.junit.path = "junit.xml" in .config/nextest.toml',
  };
}

/** The first profile that writes a report, with the report's name. */
function nextestReport(settings: string): [profile: string, file: string] | undefined {
  try {
    const profiles = (parseToml(settings).profile ?? {}) as Record<string, { junit?: { path?: unknown } }>;
    const found = Object.entries(profiles).find(([name, { junit }]) => /^[\w-]+$/.test(name) && junit?.path);
    return found && [found[0], String(found[1].junit?.path)];
  } catch {
    return undefined;
  }
}

function jvm(folder: Folder): Found {
  const program = (wrapper: string, plain: string): string =>
    folder.has(wrapper) ? `${process.platform === "win32" ? "" : "./"}${wrapper}` : plain;
  if (folder.has("pom.xml")) {
    const command = `${program("mvnw", "mvn")} --batch-mode --fail-at-end test`;
    return { runner: "Maven", command, report: "**/target/surefire-reports/TEST-*.xml" };
  }
  if (!["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"].some(folder.has))
    return undefined;
  // Gradle skips tests that it thinks up to date, which would leave only an old report.
  const command = `${program("gradlew", "gradle")} cleanTest test --no-build-cache --continue`;
  return { runner: "Gradle", command, report: "**/build/test-results/test/TEST-*.xml" };
}

function php(folder: Folder): Found {
  const configured = ["phpunit.xml", "phpunit.xml.dist", "phpunit.dist.xml"].some(folder.has);
  if (!configured && !folder.text("composer.json").includes("phpunit/phpunit")) return undefined;
  const report = folder.report("phpunit");
  return { runner: "PHPUnit", command: `php vendor/bin/phpunit --log-junit ${report}`, report };
}

/** For a config with no `tests`: what was found, and how to adopt it. */
export function noTestsHint(project: Project): string {
  const found = detectRunners(project).map(({ runner, test }) => `${runner}${test.cwd ? ` in ${test.cwd}` : ""}`);
  if (found.length === 0) return "No test runner was recognised. Add `tests: [{command, report}]` to the config.";
  return `Found ${found.join(", ")}. Run \`intentree init --category methodology\` to add the commands to the config.`;
}
