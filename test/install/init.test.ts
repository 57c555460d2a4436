import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { folder, git, read, repository, snapshot, spec, write } from "../support/folders.js";
import { bin, cli, connect } from "../support/product.js";
import { copyPackage, rowFor, start } from "./release.js";

const HOSTS = {
  claude: {
    entry: (root) => JSON.parse(read(root, ".mcp.json")).mcpServers.aide,
    files: [
      "CLAUDE.md",
      ".claude/commands/aide/qa.md",
      ".claude/agents/aide/aide-qa.md",
      ".claude/skills/brain/SKILL.md",
    ],
  },
  cursor: {
    entry: (root) => JSON.parse(read(root, ".cursor/mcp.json")).mcpServers.aide,
    files: ["AGENTS.md", ".cursor/commands/aide-qa.md", ".cursor/agents/aide-qa.md", ".cursor/skills/brain/SKILL.md"],
  },
  windsurf: {
    entry: (root) => JSON.parse(read(root, ".devin/mcp_config.json")).mcpServers.aide,
    files: ["AGENTS.md", ".devin/skills/aide-qa/SKILL.md", ".devin/agents/aide-qa/AGENT.md"],
  },
  copilot: {
    entry: (root) => parseJsonc(read(root, ".vscode/mcp.json")).servers.aide,
    files: [".github/copilot-instructions.md", ".github/skills/aide-qa/SKILL.md", ".github/agents/aide-qa.agent.md"],
  },
  codex: {
    entry: (root) => parseToml(read(root, ".codex/config.toml")).mcp_servers.aide,
    files: ["AGENTS.md", ".agents/skills/aide-qa/SKILL.md", ".codex/agents/aide-qa.toml"],
  },
};

const posixTest = test.skipIf(process.platform === "win32");
const BARE_PATH = { PATH: folder() };

describe.each(Object.entries(HOSTS))("for %s", (framework, { entry, files }) => {
  test("init twice changes nothing the second time, and the entry starts a server that answers", async () => {
    const root = repository();
    expect(cli(root, ["init", "--yes", "--hooks", "--framework", framework], { env: BARE_PATH }).status).toBe(0);
    const first = snapshot(root);
    expect(Object.keys(first)).toEqual(expect.arrayContaining(files));

    const again = JSON.parse(cli(root, ["init", "--yes", "--hooks", "--json"], { env: BARE_PATH }).stdout).data;
    expect(again.frameworks).toEqual([framework]);
    expect(new Set(again.steps.map((step) => step.status))).toEqual(new Set(["exists"]));
    expect(again.warnings).toEqual([expect.stringContaining("absolute path")]);
    expect(snapshot(root)).toEqual(first);

    const call = await start(entry(root), root);
    expect(await call("aide_info")).toMatchObject({ root, outdated: [], frameworks: [framework] });
    expect((await call("aide_validate")).findings).toEqual([]);
  });
});

describe("the entry", () => {
  test("runs the project's own dependency with no absolute path, from a subfolder too", async () => {
    const root = repository({ "src/deep/a.ts": "" });
    copyPackage(join(root, "node_modules/intentree"));
    const { data } = JSON.parse(
      cli(root, ["init", "--yes", "--json", "--framework", Object.keys(HOSTS).join()]).stdout,
    );
    expect(data.warnings).toEqual([]);
    for (const [framework, host] of Object.entries(HOSTS)) {
      const { command, args } = host.entry(root);
      expect(JSON.stringify([command, args])).not.toMatch(/npx|project-/);
      const filled = args.map((word) => word.replace(/\$\{workspaceFolder\}/, root));
      const call = await start({ command, args: filled }, framework === "copilot" ? root : join(root, "src/deep"));
      expect((await call("aide_info")).root).toBe(root);
    }
  });

  posixTest("runs the bin on PATH, but not one that only npm put there", async () => {
    const root = folder();
    const onPath = (place) => {
      mkdirSync(place, { recursive: true });
      symlinkSync(bin, join(place, "intentree"));
      return { PATH: [place, dirname(process.execPath)].join(delimiter) };
    };
    const entry = (env) => JSON.parse(cli(root, ["init", "--category", "mcp", "--json"], { env }).stdout).data;
    const env = onPath(folder());
    expect(entry(env).prescription).toEqual({ key: "aide", entry: { command: "intentree", args: ["mcp"] } });
    expect((await (await start(entry(env).prescription.entry, root, env))("aide_info")).cli).toBe("intentree");
    const fromNpm = { PATH: onPath(join(folder(), "node_modules/.bin")).PATH.split(delimiter)[0] };
    expect(entry(fromNpm).prescription.entry.command).toBe("node");
  });

  test("is only prescribed until apply is given", async () => {
    const root = folder();
    const { call } = await connect(root);
    const { prescription, next } = await call("aide_init", { category: "mcp" });
    expect(snapshot(root)).toEqual({});
    await call(next[0].tool, next[0].arguments);
    expect(HOSTS.claude.entry(root)).toEqual(prescription.entry);
  });
});

describe("the first call", () => {
  test("writes nothing, states the wizard's rule, and lists each file that init then creates", async () => {
    const root = repository();
    const { call } = await connect(root);
    const data = await call("aide_init");
    expect(snapshot(root)).toEqual({});
    expect(data).toMatchObject({
      framework: "claude",
      instructions: expect.stringContaining("one category at a time"),
    });
    expect(data.cursor).toBeUndefined();
    const created = [];
    for (const category of new Set(data.steps.map((step) => step.category))) {
      created.push(...(await call("aide_init", { category, apply: true })).steps);
    }
    expect(created).toEqual(data.steps.map((step) => ({ ...step, status: "created" })));
    for (const { filePath } of created) expect(existsSync(join(root, filePath))).toBe(true);
  });

  test("detects several hosts, and sums their files up within the budget", async () => {
    const marks = ["CLAUDE.md", ".cursorrules", ".windsurfrules", ".github/prompts/a.prompt.md", ".codex/config.toml"];
    const { call } = await connect(folder(Object.fromEntries(marks.map((path) => [path, ""]))));
    for (const tool of ["aide_init", "aide_upgrade"]) {
      const data = await call(tool);
      expect(data.frameworks).toEqual(Object.keys(HOSTS));
      expect(data.cursor).toBeUndefined();
    }
    expect(rowFor((await call("aide_init")).steps, ".cursor/agents/")).toMatchObject({ count: 9 });
  });

  test("refuses an unknown host, a path outside the root and a file that is not the category's", async () => {
    const { fail } = await connect(folder());
    expect((await fail("aide_init", { framework: "vim" })).code).toBe("validation_error");
    expect((await fail("aide_init", { path: "..", category: "agents" })).code).toBe("outside_root");
    expect((await fail("aide_init", { category: "agents", file: "README.md" })).code).toBe("not_found");
  });
});

describe("what is there already", () => {
  test("a new CLAUDE.md imports the AGENTS.md that it would hide", () => {
    const root = folder({ "AGENTS.md": "# Ours\n" });
    cli(root, ["init", "--category", "methodology"]);
    expect(read(root, "CLAUDE.md")).toMatch(/^@AGENTS\.md\n/);
    expect(read(root, "AGENTS.md")).toBe("# Ours\n");
  });

  posixTest("a CLAUDE.md that links to AGENTS.md gets one stub", () => {
    const root = folder({ "AGENTS.md": "# Ours\n" });
    symlinkSync("AGENTS.md", join(root, "CLAUDE.md"));
    cli(root, ["init", "--category", "methodology", "--framework", "claude,codex"]);
    expect(read(root, "AGENTS.md").match(/methodology:start/g)).toHaveLength(1);
    expect(read(root, "CLAUDE.md")).toBe(read(root, "AGENTS.md"));
  });

  posixTest("a host folder that links out of the root is reported, and nothing is written there", async () => {
    const [root, elsewhere] = [folder(), folder()];
    symlinkSync(elsewhere, join(root, ".claude"));
    const { steps } = await (await connect(root)).call("aide_init", { category: "skills" });
    expect(steps[0]).toMatchObject({ status: "malformed", note: expect.stringContaining("outside the project root") });
    expect(snapshot(elsewhere)).toEqual({});
  });

  test("a file of the same name is never replaced", async () => {
    const root = folder({ ".claude/skills/brain/SKILL.md": "Mine.\n" });
    const { steps, warnings } = await (await connect(root)).call("aide_init", { category: "skills" });
    expect(rowFor(steps, ".claude/skills/brain/SKILL.md").status).toBe("exists");
    expect(warnings).toEqual([expect.stringContaining("upgrade")]);
    expect(read(root, ".claude/skills/brain/SKILL.md")).toBe("Mine.\n");
  });

  test("the README keeps its name and text; one that is not Markdown is skipped", () => {
    const [markdown, other] = [folder({ "readme.md": "# Tea\n" }), folder({ "README.rst": "Tea\n" })];
    for (const root of [markdown, other]) cli(root, ["init", "--category", "readme"]);
    expect(read(markdown, "readme.md")).toMatch(/^# Tea\n\n<!-- intentree:start -->/);
    expect(snapshot(other)).toEqual({ "README.rst": "Tea\n" });
  });

  test.each([
    ["a root spec that is a file named .aide", { ".aide": spec(), ".aide.lock": "lock", "plan.aide": "plan" }],
    ["a move that was killed", { "intent.aide.moving": spec(), ".aide/intent.aide.lock": "lock", "plan.aide": "plan" }],
  ])("%s ends up in .aide/, whole", async (_, files) => {
    const root = folder(files);
    const { call } = await connect(root);
    expect((await call("aide_init")).warnings[0]).toContain("will be moved");
    expect(snapshot(root)).toEqual(files);
    expect((await call("aide_init", { category: "skills" })).warnings[0]).toContain("was moved");
    const after = snapshot(root);
    expect(after).toMatchObject({
      ".aide/intent.aide": spec(),
      ".aide/intent.aide.lock": "lock",
      ".aide/plan.aide": "plan",
    });
    expect(Object.keys(after).filter((path) => !path.includes("/"))).toEqual([]);
  });

  test("two processes that install different categories both reach the record", async () => {
    const root = folder();
    const [one, two] = await Promise.all([connect(root), connect(root)]);
    await Promise.all([one.call("aide_init", { category: "agents" }), two.call("aide_init", { category: "skills" })]);
    expect(Object.keys(JSON.parse(read(root, ".aide/installed.json")).bases)).toHaveLength(15);
  });
});

describe("the brain", () => {
  test("starts as a playbook whose links all resolve", async () => {
    const root = folder({ ".aide/config/brain.aide": "---\nname: old\n---\n" });
    const { call } = await connect(root);
    expect((await call("aide_info")).brain.status).toBe("none");
    await call("aide_init", { category: "brain" });
    const { links } = await call("aide_read", { path: "brain:coding-playbook/coding-playbook" });
    expect(links.map((link) => link.exists)).toEqual([true, true, true]);
    expect((await call("aide_info")).brain).toEqual({ status: "ok", path: ".aide/brain" });
    expect(read(root, ".aide/config/brain.aide")).toBe("---\nname: old\n---\n");
  });

  test("can be a vault, whose path stays out of git and whose files stay as they are", async () => {
    const vault = join(folder(), "notes: #1");
    write(vault, { "tea.md": "Steep it.\n" });
    const root = repository();
    write(root, { ".aide/config.local.yaml": "# mine\nrequire_approval: true\n" });
    const { call, fail } = await connect(root, { env: { AIDE_BRAIN_PATH: vault } });
    expect((await call("aide_init")).brainHints).toContainEqual({ source: "env", path: vault });
    expect((await fail("aide_init", { category: "brain", brainPath: `${vault}/no` })).code).toBe("not_found");

    await call("aide_init", { category: "brain", brainPath: vault });
    expect(read(root, ".aide/config.local.yaml")).toMatch(/^# mine\n/);
    expect(parseYaml(read(root, ".aide/config.local.yaml"))).toEqual({
      require_approval: true,
      brain: { path: vault },
    });
    expect(git(root, "status", "--porcelain", "-uall")).toBe("?? .aide/.gitignore");
    expect((await call("aide_read", { path: "[[tea]]" })).body).toContain("Steep it.");
    expect(snapshot(vault)).toEqual({ "tea.md": "Steep it.\n" });
    await call("aide_init", { category: "brain" });
    expect(existsSync(join(root, ".aide/brain"))).toBe(false);
  });
});

test("init ends by naming the modules that most need a spec", async () => {
  const root = repository({
    "src/money/index.ts": "export const add = 1;\n",
    "src/cart/index.ts": 'import { add } from "../money/index.js";\n',
    "src/cart/.aide": spec({ scope: "src/cart" }),
    "src/tax/index.ts": 'import { add } from "../money/index.js";\n',
  });
  expect(cli(root, ["init", "--yes"]).stdout).toMatch(/most need a spec:\n {2}src\/money .*\n {2}src\/tax .*\n\n/);
  const { needSpec } = await (await connect(root)).call("aide_init", { category: "methodology" });
  expect(needSpec.map((module) => module.path)).toEqual(["src/money", "src/tax"]);
});

describe("without a terminal", () => {
  test.each([["init"], ["upgrade"], ["init", "--dry-run", "--yes"], ["init", "--dry-run", "--category", "agents"]])(
    "%s %s writes nothing and does not wait",
    (...words) => {
      const root = folder();
      expect(cli(root, words)).toMatchObject({ status: 0, stdout: expect.stringContaining("Nothing was written") });
      expect(snapshot(root)).toEqual({});
    },
  );

  test("--dry-run shows the change to a file of the user's", () => {
    const { stdout } = cli(folder({ "CLAUDE.md": "# Ours\n" }), ["init", "--dry-run"]);
    expect(stdout).toContain(" # Ours\n+\n+<!-- aide-methodology:start -->");
  });
});

describe("the doctor", () => {
  posixTest("passes a sound set-up, and fails an entry that cannot start with a fix that works", () => {
    const root = repository();
    cli(root, ["init", "--yes"]);
    expect(cli(root, ["info", "--doctor"]).status).toBe(0);

    write(root, { ".mcp.json": '{"mcpServers":{"aide":{"command":"node","args":["/gone/intentree.js","mcp"]}}}' });
    const { status, stdout } = cli(root, ["info", "--doctor", "--json"]);
    const { data } = JSON.parse(stdout);
    const failed = data.checks.filter((check) => check.status === "fail");
    expect([status, data.overall_status, failed.map((check) => check.id)]).toEqual([1, "fail", ["mcp-claude"]]);
    expect(cli(root, failed[0].fix_command.split(" ").slice(1)).status).toBe(0);
    expect(cli(root, ["info", "--doctor"]).status).toBe(0);
  });
});
