import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { describe } from "vitest";

/** A new temporary folder that holds `files`, a map from path to content. */
export function folder(files = {}) {
  const root = mkdtempSync(join(process.env.INTENTREE_TEST_SCRATCH, "project-"));
  write(root, files);
  return root;
}

export function write(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

export const read = (root, path) => readFileSync(join(root, path), "utf8");

/** Replaces text in a file, and fails if the text is not there. */
export function edit(root, path, from, to) {
  const text = read(root, path);
  if (!text.includes(from)) throw new Error(`${path} does not hold ${from}`);
  write(root, { [path]: text.replace(from, () => to) });
}

/** Every file outside .git, with its bytes: two equal snapshots show that nothing was written. */
export function snapshot(root) {
  const files = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)).replaceAll("\\", "/"))
    .filter((path) => !path.startsWith(".git/"));
  return Object.fromEntries(files.sort().map((path) => [path, readFileSync(join(root, path), "latin1")]));
}

export function git(root, ...words) {
  const settings = ["user.name=Test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  const flags = [...settings, "init.defaultBranch=main", "protocol.file.allow=always"].flatMap((each) => ["-c", each]);
  return execFileSync("git", [...flags, ...words], { cwd: root, encoding: "utf8", stdio: "pipe" }).trim();
}

export function commit(root, message = "change") {
  git(root, "add", "-A");
  git(root, "commit", "-q", "--allow-empty", "-m", message);
}

/** A git repository with `files` in its first commit. */
export function repository(files = {}) {
  const root = folder(files);
  git(root, "init", "-q");
  commit(root, "first");
  return root;
}

/** The text of a sound spec. `more` is further frontmatter. */
export function spec({
  scope = ".",
  description = "Sums a cart.",
  desired = ["The total is the sum of the line prices."],
  undesired = ["A total below zero."],
  more = "",
  body = "",
} = {}) {
  const list = (items) => (items.length ? items.map((item) => `\n    - ${JSON.stringify(item)}`).join("") : " []");
  return `---
scope: ${JSON.stringify(scope)}
description: ${JSON.stringify(description)}
intent: Shoppers see what they will pay.
outcomes:
  desired:${list(desired)}
  undesired:${list(undesired)}
${more && `${more.trimEnd()}\n`}---
${body}`;
}

const corpus = process.env.INTENTREE_CORPUS;

/** A suite on the real files of the corpus. */
export const describeCorpus = (name, suite) =>
  corpus ? describe(name, suite) : describe.skip(`${name} (skipped: INTENTREE_CORPUS is not set)`, suite);

export function corpusCopy(name) {
  const root = folder();
  cpSync(join(corpus, name), root, { recursive: true });
  if (process.platform !== "win32") execFileSync("chmod", ["-R", "u+w", root]);
  return root;
}
