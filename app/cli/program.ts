import { Command, CommanderError } from "commander";
import { Failure } from "../../src/project/errors.js";
import { packageVersion } from "../../src/project/installation.js";
import { readCatalog } from "../../tools/catalog.js";
import { commands, extensions } from "./commands/index.js";
import { EXIT, Invocation } from "./invocation.js";
import { declareTool } from "./tool-command.js";

/** Parameters that name something in the project, which a person types from wherever they stand. */
const PATH_PARAMETERS = ["path", "directory", "file", "spec"];

/** Runs the CLI, and returns its exit code. */
export async function runProgram(words: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", () => process.exit());
  const json = words.includes("--json");
  let exitCode: number = EXIT.success;

  const program = new Command("intentree")
    .description("Keeps intent beside the code, and says which promises tests prove today.")
    .version(packageVersion(), "-v, --version")
    .option("--root <dir>", "the project root; by default the nearest folder with .aide/, .ae_hub/ or .git")
    .option("--json", "print the result as the JSON envelope")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => json || write(text) })
    .exitOverride();

  const act = (command: Command, input: () => Record<string, unknown>, run: Run): void => {
    command.action(async () => {
      const invocation = new Invocation(input(), command.optsWithGlobals());
      for (const name of PATH_PARAMETERS) {
        const path = invocation.input[name];
        if (typeof path === "string") invocation.input[name] = invocation.typedPath(path);
      }
      exitCode = await run(invocation).catch((error) => invocation.fail(error));
    });
  };

  for (const entry of readCatalog()) {
    const tool = entry.listed.name;
    const command = program.command(tool.replace("aide_", ""));
    const input = declareTool(command, entry);
    const extension = words.includes(command.name()) ? await extensions[tool]?.() : undefined;
    for (const [flags, help] of extension?.options ?? []) command.option(flags, help);
    act(command, input, (invocation) => extension?.run(invocation, tool) ?? invocation.show(tool));
  }

  for (const { usage, description, options = [], load } of commands) {
    const command = program.command(usage).description(description);
    for (const [flags, help] of options) command.option(flags, help);
    const input = (): Record<string, unknown> =>
      Object.fromEntries(command.registeredArguments.map((argument, at) => [argument.name(), command.args[at]]));
    act(command, input, async (invocation) => (await load()).run(invocation));
  }

  try {
    await program.parseAsync(words.length > 0 ? words : ["--help"], { from: "user" });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.success;
    if (!json) return EXIT.usage;
    const failure = new Failure("validation_error", error.message.replace(/^error: /, ""), "See intentree --help.");
    return new Invocation({}, { json }).fail(failure);
  }
}

type Run = (invocation: Invocation) => Promise<number>;
