// Each host's hooks, with the payloads that it documents or was seen to send.
import { execFile } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import fc from "fast-check";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { replyTo } from "../../app/cli/hooks/run.js";
import { dialectOf, hosts } from "../../src/install/hosts/index.js";
import { SUMS, shopFiles } from "../anchor/shop.js";
import { commit, edit, folder, read, repository } from "../support/folders.js";
import { bin } from "../support/product.js";
import { toolsOn } from "./release.js";

const CART = "src/cart/cart.js";
const PATCH = `*** Begin Patch\n*** Update File: ${CART}\n@@\n-a\n+b\n*** End Patch\n`;
const outcomes = expect.stringContaining("The total is the sum of the line prices.");
const looseEnd = expect.stringContaining("desired[0] is unrun");

const nested = (hookEventName) => ({ hookSpecificOutput: { hookEventName, additionalContext: outcomes } });
const blocked = { decision: "block", reason: looseEnd };
const LIKE_CLAUDE = {
  events: ["PostToolUse", "Stop"],
  context: nested("PostToolUse"),
  hold: blocked,
  again: { stop_hook_active: true },
};
const LIKE_COPILOT = {
  ...LIKE_CLAUDE,
  id: "copilot",
  settings: ".github/hooks/intentree.json",
  common: (cwd) => ({ session_id: "s", timestamp: "2026-12-01T10:00:00.000Z", cwd }),
  context: { additionalContext: outcomes, ...nested("PostToolUse") },
  hold: { ...blocked, hookSpecificOutput: { hookEventName: "Stop", ...blocked } },
};

/** `tools` gives, for the cart's absolute path, each tool's name and input. */
const SENDERS = {
  "Claude Code": {
    ...LIKE_CLAUDE,
    id: "claude",
    settings: ".claude/settings.json",
    common: (cwd) => ({ session_id: "s", cwd, permission_mode: "default" }),
    tools: (file_path) => [["Read", { file_path }]],
  },
  Cursor: {
    id: "cursor",
    settings: ".cursor/hooks.json",
    events: ["postToolUse", "stop"],
    common: (root) => ({ conversation_id: "s", cursor_version: "3.15.6", cwd: "", workspace_roots: [root] }),
    tools: (file_path) => [
      ["Read", { file_path }],
      ["Read", { path: file_path }],
      ["Write", { file_path, content: "" }],
    ],
    context: { additional_context: outcomes },
    stop: { status: "completed", loop_count: 0 },
    hold: { followup_message: looseEnd },
    again: { loop_count: 1 },
    excused: { status: "aborted" },
  },
  "Copilot CLI": {
    ...LIKE_COPILOT,
    tools: (path) => [
      ["Read", { path }],
      ["Edit", PATCH],
    ],
    excused: { agent_id: "a", agent_type: "aide-explorer", parent_agent_id: "s" },
  },
  "VS Code": {
    ...LIKE_COPILOT,
    ignoresMatcher: true,
    tools: (filePath) => [
      ["read_file", { filePath, startLine: 1 }],
      ["editFiles", { files: [CART] }],
      ["apply_patch", { input: PATCH }],
    ],
  },
  Codex: {
    ...LIKE_CLAUDE,
    id: "codex",
    settings: ".codex/hooks.json",
    // It gives a patch to the matchers of Edit and Write.
    ignoresMatcher: true,
    common: (cwd) => ({ session_id: "s", turn_id: "t", cwd, model: "m" }),
    tools: (path) => [
      ["Bash", { command: `cat '${path}'` }],
      ["Bash", { command: "cd src && nl -ba cart/cart.js | sed -n '1,80p'" }],
      ["apply_patch", { command: PATCH }],
    ],
  },
  "Gemini CLI": {
    ...LIKE_CLAUDE,
    id: "gemini",
    settings: ".gemini/settings.json",
    events: ["AfterTool", "AfterAgent"],
    common: (cwd) => ({ session_id: "s", cwd, timestamp: "2026-12-01T10:00:00.000Z" }),
    tools: (file_path) => [
      ["read_file", { file_path: CART }],
      ["replace", { file_path }],
    ],
    context: nested("AfterTool"),
  },
  Devin: {
    ...LIKE_CLAUDE,
    id: "windsurf",
    settings: ".devin/hooks.v1.json",
    common(root) {
      vi.stubEnv("DEVIN_PROJECT_DIR", root);
      return { session_id: "s" };
    },
    tools: (file_path) => [["read", { file_path }]],
  },
};

let template: string;
beforeAll(async () => {
  template = repository(shopFiles());
  const { call } = toolsOn(template);
  await call("aide_anchor", { spec: "src/cart", operation: "bind", promise: "desired[0]", tests: [SUMS] });
  vi.stubEnv("PATH", folder());
  await call("aide_init", { category: "hooks", framework: hosts.map((host) => host.id).join() });
  vi.unstubAllEnvs();
  rmSync(join(template, ".git/hooks/pre-commit"));
  commit(template);
});
afterEach(() => vi.unstubAllEnvs());

/** A project in which the cart, whose promise has never been run, has just been changed. */
function changedShop() {
  const root = folder();
  cpSync(template, root, { recursive: true });
  edit(root, CART, "all + line", "line + all");
  return root;
}

test("every host whose hooks are commands has a sender here", () => {
  const tried = Object.values(SENDERS).map(({ id }) => id);
  expect(hosts.filter(({ id, hooks }) => !("source" in hooks) && !tried.includes(id))).toEqual([]);
});

describe.each(Object.entries(SENDERS))("%s", (_, sender) => {
  const [readEvent, stopEvent] = sender.events;
  const listed = (event) => {
    const settings = JSON.parse(read(template, sender.settings));
    const [entry] = (settings.hooks ?? settings)[event];
    return { matcher: entry.matcher, command: entry.command ?? entry.hooks[0].command };
  };

  test("is given a file's outcomes once in a session, whichever tool meets it", async () => {
    const { matcher, command } = listed(readEvent);
    expect(command).toMatch(/ hook read$/);
    for (const [at, [tool_name, tool_input]] of sender.tools(join(template, CART)).entries()) {
      if (!sender.ignoresMatcher) expect(tool_name).toMatch(new RegExp(matcher));
      const common = sender.common(template);
      const session = { ["session_id" in common ? "session_id" : "conversation_id"]: `${_} ${at}` };
      const payload = { ...common, ...session, hook_event_name: readEvent, tool_name, tool_input };
      expect(await replyTo("read", payload)).toEqual(sender.context);
      expect(await replyTo("read", payload)).toBeUndefined();
    }
  });

  test("is held once, and not while it answers the hook", async () => {
    expect(listed(stopEvent).command).toMatch(/ hook stop$/);
    const root = changedShop();
    const stop = (more) =>
      replyTo("stop", { ...sender.common(root), hook_event_name: stopEvent, ...sender.stop, ...more });
    expect(await stop(sender.again)).toBeUndefined();
    if (sender.excused) expect(await stop(sender.excused)).toBeUndefined();
    expect(await stop()).toEqual(sender.hold);
    expect(await stop()).toBeUndefined();
  });
});

test("a command that only names a file, and a listing of its folder, are no reading", async () => {
  const uses = [
    [SENDERS.Codex, "Bash", { command: `git add ${CART} && cat src/cart/gone.js` }],
    [SENDERS["VS Code"], "list_dir", { path: join(template, "src/cart") }],
  ];
  for (const [{ common }, tool_name, tool_input] of uses) {
    const payload = { ...common(template), hook_event_name: "PostToolUse", tool_name, tool_input };
    expect(await replyTo("read", payload)).toBeUndefined();
  }
});

test.each([
  ["claude-code_2-1-162_harness", blocked],
  ["claude-code_2-1-163_harness", { hookSpecificOutput: { hookEventName: "Stop", additionalContext: looseEnd } }],
  ["claude-code_2-10-0_harness", { hookSpecificOutput: { hookEventName: "Stop", additionalContext: looseEnd } }],
])("%s is held in the way that it knows", async (agent, reply) => {
  vi.stubEnv("AI_AGENT", agent);
  expect(await replyTo("stop", { cwd: changedShop(), hook_event_name: "Stop", background_tasks: [] })).toEqual(reply);
});

test("of two hooks that a host starts at once, one speaks, also after a byte-order mark", async () => {
  const root = changedShop();
  const payload = { ...SENDERS.Cursor.common(root), tool_input: { file_path: join(root, CART) } };
  const run = async (name) => {
    const running = promisify(execFile)(process.execPath, [bin, "hook", name]);
    running.child.stdin.end(`\uFEFF${JSON.stringify(payload)}`);
    return (await running).stdout;
  };
  for (const [name, reply] of Object.entries({ stop: SENDERS.Cursor.hold, read: SENDERS.Cursor.context })) {
    const spoken = (await Promise.all([run(name), run(name)])).filter(Boolean);
    expect(spoken.map((text) => JSON.parse(text))).toEqual([reply]);
  }
});

test("OpenCode's plugin adds the outcomes to a tool's result, and answers the end of a turn once", async () => {
  const root = changedShop();
  const prompt = vi.fn();
  const client = { session: { get: async ({ path }) => ({ data: { parentID: path.id === "child" && "s" } }), prompt } };
  const { intentree } = await import(pathToFileURL(join(root, ".opencode/plugins/intentree.js")).href);
  const plugin = await intentree({ client, directory: root });

  const result = { output: "Its text." };
  await plugin["tool.execute.after"]({ tool: "read", sessionID: "s", args: { filePath: join(root, CART) } }, result);
  expect(result.output).toEqual(outcomes);
  edit(root, CART, "line + all", "all + line + 0");
  for (const sessionID of ["child", "s", "s"]) {
    await plugin.event({ event: { type: "session.idle", properties: { sessionID } } });
  }
  expect(prompt.mock.calls).toEqual([[{ path: { id: "s" }, body: { parts: [{ type: "text", text: looseEnd }] } }]]);
});

test("a payload of any shape gives an event", () => {
  const keys = "cwd session_id tool_name tool_input timestamp turn_id conversation_id workspace_roots host patch file";
  const inner = fc.dictionary(fc.constantFrom("command", "path", "filePath", "files", "input"), fc.jsonValue());
  const payloads = fc.dictionary(fc.constantFrom(...keys.split(" ")), fc.oneof(fc.jsonValue(), inner));
  fc.assert(
    fc.property(payloads, (payload) =>
      dialectOf(payload)
        .event(payload)
        .files.every((file) => typeof file === "string"),
    ),
  );
});
