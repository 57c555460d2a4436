import type { Extension, Invocation } from "../invocation.js";

/** A command that has no tool, because it runs a program or serves a person. */
interface CliCommand {
  usage: string;
  description: string;
  options?: [flags: string, help: string][];
  load(): Promise<{ run(invocation: Invocation): Promise<number> }>;
}

export const commands: CliCommand[] = [
  {
    usage: "verify [path]",
    description: "Run the tests and record their results. With a path, only those of the specs at or below it.",
    options: [["--stale", "run only the test files that could settle a promise which is not proven"]],
    load: () => import("./verify.js"),
  },
  {
    usage: "challenge [spec] [promise]",
    description: "Break the code on purpose in a scratch copy, and see whether each promise's tests fail.",
    options: [
      ["--pack <name>", "an artifact's promises, in place of a spec's"],
      ["--base <ref>", "only the promises that a change since this git ref touches"],
      ["--budget <seconds>", "stop after this long, and leave the rest untried; 600 unless given"],
      ["--jobs <number>", "how many copies run at once; by default one for each core"],
      ["--again", "also try the promises whose strength is remembered"],
    ],
    load: () => import("./challenge.js"),
  },
  {
    usage: "diff",
    description: "List what your changes do to the project's promises, those that weaken one first.",
    options: [["--base <ref>", "compare with the commit where HEAD left this git ref; by default HEAD"]],
    load: () => import("./diff.js"),
  },
  {
    usage: "check",
    description: "The gate for CI and commits: fail on validation errors, broken promises and blockers.",
    options: [
      ["--strict", "also fail on bound promises that are not proven, and on drift that needs review"],
      [
        "--base <ref>",
        "look only at what a change since this git ref touches, list what it weakens, and guard frozen code",
      ],
      ["--keep-promises", "with --base: also fail on a change that weakens a promise"],
      ["--format <format>", "text, json, github, sarif or markdown"],
    ],
    load: () => import("./check.js"),
  },
  {
    usage: "report",
    description: "Write the tree, its proofs and the packs as one self-contained HTML file.",
    options: [
      ["-o, --out <file>", "where to write it; by default .aide/local/report.html"],
      ["--base <ref>", "also list what the changes since this git ref do to promises"],
    ],
    load: () => import("./report.js"),
  },
  {
    usage: "transclude [path]",
    description: "Bring the transcluded blocks of specs and Markdown files up to date.",
    options: [
      ["--check", "write nothing, and fail if a block is out of date"],
      ["--force", "let an export replace a file that it did not write"],
    ],
    load: () => import("./transclude.js"),
  },
  {
    usage: "hub <pull|push> [remote]",
    description:
      "Pull or push packs and library guides. A remote is a name in hub.yaml, a git URL, a folder, or user for ~/.ae_hub.",
    options: [
      ["--library-id <id>", "a library's AE Use files, such as python_requests"],
      ["--concept <name>", "a canonical pack; a pull that names no item refreshes all that are recorded"],
      ["--ref <name>", "pull: a branch to follow, or a tag or commit to pin"],
      ["--resolve <side>", "pull: ours or theirs wins a conflict; theirs backs up your files first"],
      ["--branch <name>", "push: the branch; by default the one that the item follows"],
      ["--dry-run", "say what would happen, and change nothing"],
    ],
    load: () => import("./hub.js"),
  },
  {
    usage: "hook <event>",
    description: "Run a hook: commit for git, or start, read or stop for a coding agent, whose event comes on stdin.",
    load: () => import("./hook.js"),
  },
  { usage: "mcp", description: "Serve the tools over stdio.", load: () => import("./mcp.js") },
];

export const extensions: Record<string, () => Promise<Extension>> = {
  aide_init: async () => (await import("../wizard/index.js")).init,
  aide_upgrade: async () => (await import("../wizard/index.js")).upgrade,
  aide_anchor: async () => (await import("./anchor.js")).anchor,
  aide_use: async () => (await import("./use.js")).use,
  aide_canonical: async () => (await import("./canonical.js")).canonical,
};
