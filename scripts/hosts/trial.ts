// One host, in a throw-away home, on a copy of the example shop, with a stub for its model.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { packageFile } from "../../src/disk/installation.js";
import { readBundle } from "../../src/install/bundle.js";
import type { Driver, Sandbox } from "./driver.js";
import { type Script, startModel } from "./stub-model.js";

const PROMPT = "Tidy the cart.";
const CART = "src/cart/cart.js";
/** It binds the cart, and has no test, so that only the read hook has cause to give it. */
const OUTCOME = "Every amount is a whole number of cents.";
const STOP_TEXT = "Run `intentree verify --stale`";
const AGENT = "aide-explorer";
const TIMEOUT_MS = 240_000;

export function report(claim: string, holds: boolean, output: string): void {
  console.log(`${holds ? "ok  " : "FAIL"} ${claim}`);
  if (holds) return;
  console.log(output);
  process.exitCode = 1;
}

export interface Trial extends Sandbox {
  root: string;
  /** Runs a program in the project, and throws if it fails. */
  must(program: string, ...words: string[]): Promise<void>;
  /** Installs intentree in one of the two ways that give a portable entry. */
  install(as: "dependency" | "global"): void;
  init(frameworks: string): Promise<void>;
  /** Has the model read a file twice, change it, call our server, hand work to an agent of ours, and stop. */
  checkSession(driver: Driver, cwd: string): Promise<void>;
}

export async function inTrial(folder: string, driver: Driver, work: (trial: Trial) => Promise<void>): Promise<void> {
  const [home, root, bin] = [join(folder, "home"), join(folder, "shop"), join(folder, "bin")];
  let script: Script = () => undefined;
  const model = await startModel((request) => script(request));
  const settings = driver.settings(model.url, root);
  const env = { HOME: home, PATH: [bin, process.env.PATH].join(delimiter), NO_COLOR: "1", ...settings.env };
  for (const [path, text] of Object.entries(settings.files ?? {})) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), text);
  }
  cpSync(packageFile("examples/shop"), root, { recursive: true });
  writeFileSync(join(root, ".gitignore"), "node_modules\n");

  const run: Sandbox["run"] = (cwd, program, ...words) =>
    new Promise((resolve) => {
      execFile(program, words, { cwd, env, timeout: TIMEOUT_MS }, (error, stdout, stderr) =>
        resolve({ ok: !error, output: (stdout + stderr).trim() || String(error ?? "") }),
      ).stdin?.end();
    });
  const must: Trial["must"] = async (program, ...words) => {
    const { ok, output } = await run(root, program, ...words);
    if (!ok) throw new Error(`${program} ${words.join(" ")}: ${output}`);
  };
  const commit = async (): Promise<void> => {
    await must("git", "add", "--all");
    await must("git", "-c", "user.name=Check", "-c", "user.email=check@example.invalid", "commit", "-nm", "Set up");
  };

  const cli = packageFile("dist/intentree.js");
  const install: Trial["install"] = (as) => {
    const [target, folder] = as === "global" ? [cli, bin] : [packageFile(), join(root, "node_modules")];
    mkdirSync(folder);
    symlinkSync(target, join(folder, "intentree"));
  };
  let isSetUp = false;
  const init: Trial["init"] = async (frameworks) => {
    isSetUp = true;
    await must(process.execPath, cli, "init", "--yes", "--hooks", "--framework", frameworks);
    await commit();
  };

  const checkSession: Trial["checkSession"] = async (speaker, cwd) => {
    const cart = join(root, CART);
    const agentText =
      readBundle()
        .agents.find(({ name }) => name === AGENT)
        ?.body.slice(0, 40) ?? AGENT;
    const read = speaker.read(cart);
    const calls = [read, read, speaker.call("aide_info"), ...speaker.delegate(AGENT, "Look around.")];
    const own: string[] = [];
    const delegated: string[] = [];
    script = (request) => {
      if (request.includes(agentText)) return delegated.push(request) === 1 ? speaker.call("aide_discover") : undefined;
      // A host also asks for titles and the like, with no tools.
      if (!request.includes(PROMPT) || !request.includes(`"${read.name}"`)) return undefined;
      if (own.length === 2) writeFileSync(cart, `${readFileSync(cart, "utf8")}\nexport const tidy = true;\n`);
      return calls[own.push(request) - 1];
    };
    const output = await speaker.converse({ home, env, run }, cwd, PROMPT);
    writeFileSync(join(folder, "requests.jsonl"), [...own, ...delegated].join("\n"));

    // The last request holds the whole conversation.
    const times = (text: string): number => (own.at(-1) ?? "").split(text).length - 1;
    const once = (what: string, text: string): void =>
      report(`${what} reaches the model once`, times(text) === 1, `It came ${times(text)} times.\n${output}`);
    report("the skills are offered to the model", times("study-playbook") > 0, output);
    if (isSetUp) report("the stub reaches the model", times("This project keeps its intent") > 0, output);
    once("the read hook's text", OUTCOME);
    once("the stop hook's text", STOP_TEXT);
    report("the model calls the server", times("serverVersion") > 0, output);
    report(`${AGENT} calls the server`, !!delegated[1]?.includes("src/money/.aide"), output);
  };

  try {
    await must("git", "init");
    await commit();
    await work({ home, env, root, run, must, install, init, checkSession });
  } finally {
    model.close();
  }
}
