// The workflow's own lines, run in bash on a real repository with what GitHub would give them.
import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { OUTCOMES, SUMS, shopFiles } from "../anchor/shop.js";
import { commit, edit, folder, git, read, repository, spec, write } from "../support/folders.js";
import { bin, cli } from "../support/product.js";

const WORKFLOW = ".github/workflows/intentree.yml";
const install = (root) =>
  JSON.parse(cli(root, ["init", "--category", "hooks", "--json"]).stdout).data.steps.find(
    ({ name }) => name === "workflow",
  );

function stepsFor(files, project = ".") {
  const root = join(repository(files), project);
  return parseYaml(read(root, install(root).filePath)).jobs.check.steps.filter((step) => step.run);
}

test("it does not count on a lock file that git ignores", () => {
  const files = { "package.json": "{}", "package-lock.json": "{}", ".gitignore": "package-lock.json\n" };
  expect(stepsFor(files)[0].run).toBe("npm install");
});

test("it uses the project's dependency and package manager", () => {
  const manifest = JSON.stringify({ devDependencies: { intentree: "file:x.tgz", vitest: "4" } });
  expect(stepsFor({ "package.json": manifest, "package-lock.json": "{}" }).map((step) => step.run)).toEqual([
    "npm ci",
    "node node_modules/intentree/dist/intentree.js verify",
    expect.stringContaining('node node_modules/intentree/dist/intentree.js "$@" --format github'),
  ]);
});

test("otherwise it installs from the source that the repository names, never by our name", () => {
  expect(stepsFor({}).map((step) => step.run)).toEqual([
    expect.stringMatching(/^npm install --global .* "\$\{SOURCE/),
    expect.stringContaining('\nintentree "$@" --format github'),
  ]);
});

test("in a workspace it installs at the top, and finds intentree there", () => {
  const files = { "package-lock.json": "{}", "node_modules/intentree/dist/intentree.js": "", "apps/a/.aide/x": "" };
  expect(stepsFor(files, "apps/a")).toMatchObject([
    { run: "npm ci", "working-directory": "." },
    { run: expect.stringContaining("node ../../node_modules/intentree/dist/intentree.js") },
  ]);
});

describe.skipIf(process.platform === "win32").each([".", "apps/my shop"])("for a project in %j", (prefix) => {
  const tools = folder();
  let origin: string;
  let workflow: { on: Record<string, { types: string[] }>; jobs: { check: Record<string, never> } };

  beforeAll(() => {
    symlinkSync(bin, join(tools, "intentree"));
    origin = repository();
    const root = join(origin, prefix);
    write(root, { ...shopFiles(), "src/mail/.aide": spec({ scope: "src/mail", more: "frozen: true\n" }) });
    cli(root, ["anchor", "bind", "src/cart", "desired[0]", SUMS]);
    const { filePath, note } = install(root);
    if (prefix !== ".") spawnSync(note.split("\n").at(-1), { shell: true, cwd: origin });
    expect(filePath).toBe(prefix === "." ? WORKFLOW : ".aide/workflow.yml");
    workflow = parseYaml(read(origin, prefix === "." ? WORKFLOW : ".github/workflows/intentree-apps-my-shop.yml"));
    git(origin, "config", "core.hooksPath", "none");
    commit(origin);
  });

  /** Makes a change on a branch, checks it out as the event would have it, and runs the job. */
  function run(event, change, labels = []) {
    const remote = folder();
    cpSync(origin, remote, { recursive: true });
    if (event !== "main") git(remote, "switch", "-qc", "topic");
    change(join(remote, prefix));
    commit(remote);
    const top = folder();
    git(top, "clone", "-q", remote, ".");
    if (event === "pull_request" || event === "merge_group") {
      git(top, "switch", "-q", "--detach", "origin/main");
      git(top, "merge", "-q", "--no-ff", "--no-edit", "origin/topic");
      git(top, "branch", "-qD", "topic");
    }
    const refs = {
      pull_request: "pull/1/merge",
      merge_group: "heads/gh-readonly-queue/main/pr-1",
      branch: "heads/topic",
    };
    const expressions = {
      "contains(github.event.pull_request.labels.*.name, 'promises-changed')": `${labels.includes("promises-changed")}`,
      "github.event.merge_group.base_sha": event === "merge_group" ? git(top, "rev-parse", "origin/main") : "",
      "github.event.repository.default_branch": "main",
    };
    const outputs = folder({ "summary.md": "" });
    const given = {
      ...process.env,
      PATH: `${tools}${delimiter}${process.env.PATH}`,
      GITHUB_REF: `refs/${refs[event] ?? "heads/main"}`,
      GITHUB_BASE_REF: event === "pull_request" ? "main" : "",
      GITHUB_STEP_SUMMARY: join(outputs, "summary.md"),
    };
    const { steps, defaults } = workflow.jobs.check;
    const cwd = join(top, defaults?.run["working-directory"] ?? ".");
    const job = { failed: false, log: "" };
    // The tests stand in for the steps that install.
    for (const step of steps.filter(({ run }) => run && !run.startsWith("npm "))) {
      expect(step.run).not.toContain("${{");
      if (job.failed && !step.if?.includes("!cancelled()")) continue;
      const env = { ...given };
      for (const [name, value] of Object.entries(step.env ?? {})) {
        env[name] = expressions[value.slice(4, -3)];
        expect(env[name], value).toBeDefined();
      }
      const { status, stdout, stderr } = spawnSync("bash", ["-e", "-c", step.run], { cwd, env, encoding: "utf8" });
      job.failed ||= status !== 0;
      job.log += stdout + stderr;
    }
    return { ...job, summary: read(outputs, "summary.md") };
  }

  const refactor = (root) => edit(root, "src/cart/cart.js", "all + line", "line + all");
  const breakCart = (root) => edit(root, "src/cart/cart.js", "all + line", "all * line");
  const thaw = (root) => edit(root, "src/mail/mail.js", "Your order", "An order");
  const dropPromise = (root) => edit(root, "src/cart/.aide", OUTCOMES.desired[1], "A coupon may do something.");
  const listed = expect.stringContaining("A coupon may do something");

  test("it has the whole history, and runs again when a label comes or goes", () => {
    expect(workflow.jobs.check.steps[0].with["fetch-depth"]).toBe(0);
    expect(workflow.on.pull_request.types).toEqual(["opened", "synchronize", "reopened", "labeled", "unlabeled"]);
    expect(Object.keys(workflow.on)).toEqual(["pull_request", "merge_group", "workflow_dispatch"]);
  });

  test("a pull request that weakens a promise fails until it has the label, and is listed either way", () => {
    expect(run("pull_request", dropPromise, ["bug"])).toMatchObject({ failed: true, summary: listed });
    expect(run("pull_request", dropPromise, ["promises-changed"])).toMatchObject({ failed: false, summary: listed });
  });

  test("the label excuses no broken promise, which is marked from the top of the repository", () => {
    const { failed, log, summary } = run("pull_request", breakCart, ["promises-changed"]);
    expect([failed, summary]).toEqual([true, expect.stringContaining("is failing")]);
    expect(log).toContain(`::error file=${join(prefix, "src/cart/.aide")},`);
  });

  // The rest does not depend on where the project lies.
  if (prefix !== ".") return;

  test("a harmless pull request passes", () => {
    expect(run("pull_request", refactor)).toMatchObject({
      failed: false,
      summary: expect.stringContaining("1 of 3"),
    });
  });

  test("a merge queue guards frozen code, and asks for no label", () => {
    expect(run("merge_group", thaw)).toMatchObject({ failed: true, summary: expect.stringContaining("frozen") });
    expect(run("merge_group", dropPromise)).toMatchObject({ failed: false, summary: listed });
  });

  test("a run by hand compares a branch with the default one, and checks that one whole", () => {
    expect(run("branch", dropPromise)).toMatchObject({ failed: true, summary: listed });
    const rewordBound = (root) => edit(root, "src/cart/.aide", OUTCOMES.desired[0], "There is a total.");
    expect(run("main", rewordBound)).toMatchObject({ failed: true, summary: expect.stringContaining("reworded") });
  });
});
