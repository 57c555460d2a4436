// Plays the commands that a page shows. CONTRIBUTING.md describes the notation.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync } from "node:fs";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { commit, edit, folder, git, write } from "../support/folders.js";
import { bin } from "../support/product.js";
import { parse, root } from "./pages.js";

const GAP = "…";

type Step =
  | { kind: "run"; command: string; shown: string[] }
  | { kind: "edit"; path: string; from: string; to: string }
  | { kind: "write"; path: string; content: string };

export function stepsOf(markdown: string): Step[] {
  const fences = parse(markdown).filter(({ type }) => type === "fence");
  return fences.flatMap(({ info, content }): Step[] => {
    const [language, path] = info.trim().split(/\s+/);
    if (language === "console") return commandsOf(content);
    if (/^\$ /m.test(content)) throw new Error(`Only a console block is run, so make this one:\n${content}`);
    if (!path) return [];
    if (language === "diff") return [{ kind: "edit", path, from: sideOf(content, "-"), to: sideOf(content, "+") }];
    return [{ kind: "write", path, content }];
  });
}

function commandsOf(block: string): Step[] {
  const [before, ...commands] = block.split(/^\$ /m);
  if (before) throw new Error(`This output follows no command:\n${before}`);
  return commands.map((each) => {
    const [command = "", ...shown] = linesOf(each);
    return { kind: "run", command, shown };
  });
}

const linesOf = (output: string): string[] => (output.trim() ? output.trimEnd().split(/ *\n/) : []);

function sideOf(diff: string, sign: "-" | "+"): string {
  return linesOf(diff)
    .filter((line) => line === "" || line.startsWith(sign) || line.startsWith(" "))
    .map((line) => `${line.slice(1)}\n`)
    .join("");
}

function isShownAs(printed: string[], shown: string[]): boolean {
  const literal = (part: string): string => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const patterns = shown.map((line) => (line === GAP ? "(?:.*\n)*" : `${line.split(GAP).map(literal).join(".*")}\n`));
  return new RegExp(`^${patterns.join("")}$`).test(printed.map((line) => `${line}\n`).join(""));
}

/** Plays the steps in a new repository that holds the example project. Throws at the first output that differs. */
export async function play(steps: Step[]): Promise<void> {
  const project = folder();
  cpSync(join(root, "examples/shop"), project, { recursive: true, filter: (path) => !/\.aide[\\/]local$/.test(path) });
  git(project, "init", "-q");
  commit(project);
  const programs = folder({ intentree: `#!/bin/sh\nexec "${process.execPath}" "${bin}" "$@"\n` });
  chmodSync(join(programs, "intentree"), 0o755);
  const env = { ...process.env, PATH: `${programs}${delimiter}${process.env.PATH}` };

  for (const step of steps) {
    if (step.kind === "edit") edit(project, step.path, step.from, step.to);
    else if (step.kind === "write") write(project, { [step.path]: step.content });
    else {
      const shell = spawn("sh", ["-c", `exec 2>&1; ${step.command}`], {
        cwd: project,
        env,
        stdio: ["ignore", "pipe", "inherit"],
      });
      const [output, [status]] = await Promise.all([text(shell.stdout), once(shell, "close")]);
      const failedUnseen = status !== 0 && step.shown.every((line) => line === GAP);
      if (failedUnseen || !isShownAs(linesOf(output), step.shown)) {
        const shown = step.shown.join("\n");
        throw new Error(
          `$ ${step.command}\nThe page shows:\n${shown}\nIt exited with ${status}, and printed:\n${output}`,
        );
      }
    }
  }
}
