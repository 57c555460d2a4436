import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { afterEach, describe, expect, test, vi } from "vitest";
import { parse as parseYaml } from "yaml";
import { initCategory } from "../../schemas/install.js";
import { isQuiet } from "../../src/anchor/proof/inputs/quiet.js";
import { Project } from "../../src/disk/project.js";
import { readBundle } from "../../src/install/bundle.js";
import { hosts } from "../../src/install/hosts/index.js";
import { folder, git, read, repository, snapshot, spec, write } from "../support/folders.js";
import { bin, cli, connect } from "../support/product.js";
import { copyPackage, rowFor, start, toolsOn } from "./release.js";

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
  gemini: {
    entry: (root) => JSON.parse(read(root, ".gemini/settings.json")).mcpServers.aide,
    files: ["GEMINI.md", ".gemini/commands/aide/qa.toml", ".gemini/agents/aide-qa.md"],
  },
  opencode: {
    entry(root) {
      const [command, ...args] = JSON.parse(read(root, "opencode.json")).mcp.aide.command;
      return { command, args };
    },
    files: ["AGENTS.md", ".opencode/commands/aide-qa.md", ".opencode/agents/aide-qa.md"],
  },
};

const posixTest = test.skipIf(process.platform === "win32");

afterEach(() => vi.unstubAllEnvs());

test.each(Object.entries(HOSTS))("for %s, init twice changes nothing the second time", async (framework, host) => {
  const root = repository();
  vi.stubEnv("PATH", folder());
  const { call } = toolsOn(root);
  for (const category of initCategory.options) await call("aide_init", { category, framework, apply: true });
  const first = snapshot(root);
  expect(Object.keys(first)).toEqual(expect.arrayContaining(host.files));
  expect(host.entry(root)).toMatchObject({ command: "node", args: [bin, "mcp"] });

  const again = await call("aide_init");
  expect(again.frameworks).toEqual([framework]);
  expect(new Set(again.steps.map((step) => step.status))).toEqual(new Set(["exists"]));
  expect(again.warnings).toEqual([expect.stringContaining("absolute path")]);
  for (const category of initCategory.options) await call("aide_init", { category, apply: true });
  expect(snapshot(root)).toEqual(first);
  expect(await call("aide_info")).toMatchObject({ outdated: [], frameworks: [framework] });
  expect((await call("aide_validate")).findings).toEqual([]);
});

test("every host is tried here, and none of its files expires a proof", () => {
  expect(Object.keys(HOSTS).sort()).toEqual(hosts.map(({ id }) => id).sort());
  const project = new Project(folder());
  const paths = hosts.flatMap(({ instructions, servers, folders }) => [
    instructions,
    ...servers.map(({ path }) => path),
    ...Object.values(folders).map((each) => `${each}/a.json`),
  ]);
  expect(paths.filter((path) => !isQuiet(project, path))).toEqual([]);
});

describe("the entry", () => {
  test("runs the project's own dependency with no absolute path, from a subfolder too", async () => {
    const root = repository({ "src/deep/a.ts": "" });
    copyPackage(join(root, "node_modules/intentree"));
    const input = { category: "mcp", apply: true, framework: Object.keys(HOSTS).join() };
    expect((await toolsOn(root).call("aide_init", input)).warnings).toEqual([]);
    const starts = Object.entries(HOSTS).map(([framework, host]) => {
      const { command, args } = host.entry(root);
      expect(JSON.stringify([command, args])).not.toMatch(/npx|project-/);
      const filled = args.map((word) => word.replace(/\$\{workspaceFolder\}/, root));
      return JSON.stringify([command, filled, ["copilot", "gemini"].includes(framework) ? "." : "src/deep"]);
    });
    for (const [command, args, cwd] of [...new Set(starts)].map((each) => JSON.parse(each))) {
      expect((await (await start({ command, args }, join(root, cwd)))("aide_info")).root).toBe(root);
    }
  });

  test.each([
    ["copilot", {}, [".vscode/mcp.json", ".github/mcp.json"]],
    ["copilot", { ".mcp.json": "{}" }, [".vscode/mcp.json", ".mcp.json"]],
    ["claude,copilot", {}, [".mcp.json", ".vscode/mcp.json"]],
    ["opencode", { "opencode.jsonc": "// Mine.\n{}" }, ["opencode.jsonc"]],
  ])("for %s with %j goes where the host looks", async (framework, files, paths) => {
    const root = folder(files);
    const { steps } = await toolsOn(root).call("aide_init", { category: "mcp", apply: true, framework });
    expect(steps.map((step) => step.filePath)).toEqual(paths);
    for (const path of paths) expect(read(root, path)).toContain('"aide"');
  });

  posixTest(
    "that the last release wrote on Windows is upgraded to one for every system, with the user's keys",
    async () => {
      const old = { command: "cmd", args: ["/c", "intentree", "mcp"] };
      const bases = { ".mcp.json#aide": `${JSON.stringify(old)}\n` };
      const root = folder({
        ".mcp.json": JSON.stringify({ mcpServers: { aide: { ...old, env: { A: "1" } } } }),
        ".aide/installed.json": JSON.stringify({ version: 1, bundle: "", hosts: ["claude"], bases }),
      });
      vi.stubEnv("PATH", folder({ intentree: "" }));
      const { files } = await toolsOn(root).call("aide_upgrade", { category: "mcp", apply: true });
      expect(files).toEqual([expect.not.objectContaining({ backup: expect.anything() })]);
      expect(HOSTS.claude.entry(root)).toEqual({ command: "intentree", args: ["mcp"], env: { A: "1" } });
    },
  );

  test("is not asked for where the plugin has started the server", async () => {
    vi.stubEnv("CLAUDE_PLUGIN_ROOT", "plugin");
    const { call } = toolsOn(folder());
    expect((await call("aide_init")).warnings).toContainEqual(expect.stringContaining("The plugin already gives"));
    const { checks } = await call("aide_info", { doctor: true });
    expect(checks.find((check) => check.id === "mcp-claude").status).toBe("ok");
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
    const { call } = toolsOn(root);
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
    // Whether a folder's files share a row depends on the length of this checkout's path, which the preview holds.
    const rowOf = ({ filePath }) =>
      data.steps.find((row) => (row.count ? filePath.startsWith(row.filePath) : filePath === row.filePath));
    for (const step of created) expect([step.status, rowOf(step)?.status]).toEqual(["created", "would-create"]);
    const files = (steps) => new Set(steps.filter((step) => !step.count).map((step) => step.filePath)).size;
    const inFolders = data.steps.reduce((sum, step) => sum + (step.count ?? 0), 0);
    expect(files(data.steps) + inFolders).toBe(files(created));
    for (const { filePath } of created) expect(existsSync(join(root, filePath))).toBe(true);
  });

  test("needs no second page, however near the budget it comes", async () => {
    const { call } = toolsOn(repository());
    for (let length = 0; length < 400; length += 10)
      expect((await call("aide_init", { path: "./".repeat(length / 2 + 1) })).cursor).toBeUndefined();
  });

  test("detects several hosts, and sums their files up within the budget", async () => {
    const marks = [
      "CLAUDE.md",
      ".cursorrules",
      ".windsurfrules",
      ".github/prompts/a.prompt.md",
      ".codex/config.toml",
      "GEMINI.md",
      "opencode.json",
    ];
    const { call } = toolsOn(folder(Object.fromEntries(marks.map((path) => [path, ""]))));
    for (const tool of ["aide_init", "aide_upgrade"]) {
      const data = await call(tool);
      expect(data.frameworks).toEqual(Object.keys(HOSTS));
      expect(data.cursor).toBeUndefined();
    }
    expect(rowFor((await call("aide_init")).steps, ".cursor/agents/")).toMatchObject({ count: 9 });
  });

  test("refuses an unknown host, a path outside the root and a file that is not the category's", async () => {
    const { fail } = toolsOn(folder());
    expect((await fail("aide_init", { framework: "vim" })).code).toBe("validation_error");
    expect((await fail("aide_init", { path: "..", category: "agents" })).code).toBe("outside_root");
    expect((await fail("aide_init", { category: "agents", file: "README.md" })).code).toBe("not_found");
  });
});

describe("what is there already", () => {
  test("a new CLAUDE.md imports the AGENTS.md that it would hide", async () => {
    const root = folder({ "AGENTS.md": "# Ours\n" });
    await toolsOn(root).call("aide_init", { category: "methodology" });
    expect(read(root, "CLAUDE.md")).toMatch(/^@AGENTS\.md\n/);
    expect(read(root, "AGENTS.md")).toBe("# Ours\n");
  });

  test("OpenCode gets no AGENTS.md that would hide the CLAUDE.md which it reads", async () => {
    const root = folder({ "CLAUDE.md": "# Ours\n" });
    await toolsOn(root).call("aide_init", { category: "methodology", framework: "claude,opencode" });
    expect(read(root, "CLAUDE.md").match(/methodology:start/g)).toHaveLength(1);
    expect(existsSync(join(root, "AGENTS.md"))).toBe(false);
  });

  posixTest("a CLAUDE.md that links to AGENTS.md gets one stub", async () => {
    const root = folder({ "AGENTS.md": "# Ours\n" });
    symlinkSync("AGENTS.md", join(root, "CLAUDE.md"));
    await toolsOn(root).call("aide_init", { category: "methodology", framework: "claude,codex" });
    expect(read(root, "AGENTS.md").match(/methodology:start/g)).toHaveLength(1);
    expect(read(root, "CLAUDE.md")).toBe(read(root, "AGENTS.md"));
  });

  posixTest("a host folder that links out of the root is reported, and nothing is written there", async () => {
    const [root, elsewhere] = [folder(), folder()];
    symlinkSync(elsewhere, join(root, ".claude"));
    const { steps } = await toolsOn(root).call("aide_init", { category: "skills" });
    expect(steps[0]).toMatchObject({ status: "malformed", note: expect.stringContaining("outside the project root") });
    expect(snapshot(elsewhere)).toEqual({});
  });

  test("a file of the same name is never replaced", async () => {
    const root = folder({ ".claude/skills/brain/SKILL.md": "Mine.\n" });
    const { steps, warnings } = await toolsOn(root).call("aide_init", { category: "skills" });
    expect(rowFor(steps, ".claude/skills/brain/SKILL.md").status).toBe("exists");
    expect(warnings).toEqual([expect.stringContaining("upgrade")]);
    expect(read(root, ".claude/skills/brain/SKILL.md")).toBe("Mine.\n");
  });

  test("the README keeps its name and text; one that is not Markdown is skipped", async () => {
    const [markdown, other] = [folder({ "readme.md": "# Tea\n" }), folder({ "README.rst": "Tea\n" })];
    for (const root of [markdown, other]) await toolsOn(root).call("aide_init", { category: "readme" });
    expect(read(markdown, "readme.md")).toMatch(/^# Tea\n\n<!-- intentree:start -->/);
    expect(snapshot(other)).toEqual({ "README.rst": "Tea\n" });
  });

  test.each([
    ["a root spec that is a file named .aide", { ".aide": spec(), ".aide.lock": "lock", "plan.aide": "plan" }],
    ["a move that was killed", { "intent.aide.moving": spec(), ".aide/intent.aide.lock": "lock", "plan.aide": "plan" }],
  ])("%s ends up in .aide/, whole", async (_, files) => {
    const root = folder(files);
    const { call } = toolsOn(root);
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
    const { agents, skills } = readBundle();
    const [one, two] = await Promise.all([connect(root), connect(root)]);
    await Promise.all([one.call("aide_init", { category: "agents" }), two.call("aide_init", { category: "skills" })]);
    expect(Object.keys(JSON.parse(read(root, ".aide/installed.json")).bases)).toHaveLength(
      agents.length + skills.length,
    );
  });
});

describe("the brain", () => {
  test("starts as a playbook whose links all resolve", async () => {
    const root = folder({ ".aide/config/brain.aide": "---\nname: old\n---\n" });
    const { call } = toolsOn(root);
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
    vi.stubEnv("AIDE_BRAIN_PATH", vault);
    const { call, fail } = toolsOn(root);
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
  const { needSpec } = await toolsOn(root).call("aide_init", { category: "methodology" });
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
