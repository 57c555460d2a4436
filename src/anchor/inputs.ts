// Which files can bear on a test run.
import { isManifest } from "../code/manifests.js";
import { nameOf } from "../project/paths.js";
import { isOwnFile } from "./own-files.js";

const LOCKFILE =
  /^(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|bun\.lockb?|go\.(work\.)?sum|Package\.resolved|gradle\.lockfile|(yarn|poetry|uv|pdm|Pipfile|Cargo|pubspec|composer|Gemfile|deno)\.lock)$/;
const RUNNER_CONFIG =
  /^((vite|vitest|jest|babel|playwright)\.(config|setup|workspace)\b.*|\.(babelrc|swcrc|mocharc).*)$/;
const BUILD_CONFIG =
  /^([jt]sconfig.*\.json|pnpm-workspace\.yaml|go\.work|pytest\.ini|tox\.ini|setup\.cfg|conftest\.py|requirements.*\.txt|Pipfile|Gemfile|deno\.jsonc?|phpunit\.xml(\.dist)?|gradle\.properties|build\.rs|rust-toolchain(\.toml)?|\.nvmrc|\.node-version|\.python-version|\.tool-versions)$/;

/** Files for people, editors, formatters, agents and git. No test's result depends on one unless it is imported. */
const INERT_NAME =
  /^((readme|changelog|changes|contributing|licen[cs]e|notice|copying|authors|security|code_of_conduct|third-party-notices|claude|claude\.local|agents|gemini)(\.(md|txt|rst))?|codeowners|\.git\w+|\.editorconfig|\.prettier.*|prettier\.config\..*|biome\.jsonc?|\.?rustfmt\.toml|\.?eslint.*|\.(cursor|windsurf)rules|\.mcp\.json|\.ds_store|intentree-report\.html|.*(\.log|\.swp|\.tsbuildinfo|~))$/i;
const INERT_FOLDER =
  /(^|\/)\.(claude|cursor|windsurf|devin|codex|agents|gemini|github|vscode|zed|idea|husky|kiro|specify|changeset)\/|(^|\/)openspec\/.*\.md$|^(docs?|specs)\/.*\.(md|png|svg|jpe?g|gif)$/;

/** Whether a file governs how the code below its folder is built or tested. */
export function isEnvironmentFile(path: string): boolean {
  const name = nameOf(path);
  return isManifest(name) || LOCKFILE.test(name) || RUNNER_CONFIG.test(name) || BUILD_CONFIG.test(name);
}

export function isRunnerConfig(path: string): boolean {
  return RUNNER_CONFIG.test(nameOf(path));
}

export function canBearOnTests(path: string): boolean {
  return !INERT_NAME.test(nameOf(path)) && !INERT_FOLDER.test(path) && !isOwnFile(path);
}
