import { Command, CommanderError } from "commander";
import { packageVersion } from "../../src/disk/installation.js";
import { Failure } from "../../src/text/failure.js";
import { readCatalog } from "../../tools/catalog.js";
import { commands, extensions } from "./commands/index.js";
import { GETTING_STARTED, groupOf, helpLayout, inHelpOrder } from "./help.js";
import { EXIT, type Extension, Invocation } from "./invocation.js";
import { ToolCommand } from "./tool-command.js";

/** Parameters that name something in the project, which a person types from wherever they stand. */
const PATH_PARAMETERS = ["path", "directory", "file", "spec"];

interface Subcommand {
  command: Command;
  options?: Extension["options"];
  input(): Record<string, unknown>;
  run(invocation: Invocation): Promise<number>;
}

/** Runs the CLI, and returns its exit code. */
export async function runProgram(words: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", () => process.exit());
  const json = words.includes("--json");
  let exitCode: number = EXIT.success;

  // Each command reads the shared options itself. Otherwise the value in `--note -very-sure` would be taken for -v.
  const program = withSharedOptions(new Command("intentree"))
    .description("Keeps intent beside the code, and says which promises tests prove today.")
    .enablePositionalOptions()
    .configureHelp(helpLayout)
    .configureOutput({ writeErr: (text) => json || process.stderr.write(text) })
    .addHelpText("after", GETTING_STARTED)
    .exitOverride();

  const subcommands = [...(await toolCommands(words)), ...ownCommands()];
  subcommands.sort((a, b) => inHelpOrder(a.command.name(), b.command.name()));
  for (const { command, options = [], input, run } of subcommands) {
    for (const [flags, help] of options) command.option(flags, help);
    withSharedOptions(command.copyInheritedSettings(program))
      .helpGroup(groupOf(command.name()))
      .showHelpAfterError(`See intentree ${command.name()} --help.`)
      .action(async () => {
        const invocation = new Invocation(input(), command.optsWithGlobals());
        try {
          locatePaths(command.name(), invocation);
          exitCode = await run(invocation);
        } catch (error) {
          exitCode = invocation.fail(error);
        }
      });
    program.addCommand(command);
  }
  program.commandsGroup(groupOf("help")).helpCommand(true).showHelpAfterError("See intentree --help.");

  try {
    await program.parseAsync(words.length > 0 ? words : ["--help"], { from: "user" });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.success;
    if (!json) return EXIT.usage;
    const message = error.code === "commander.help" ? "Name a command." : error.message.replace(/^error: /, "");
    return new Invocation({}, { json }).fail(new Failure("validation_error", message, "See intentree --help."));
  }
}

function withSharedOptions(command: Command): Command {
  return command
    .option("--root <dir>", "the project root; by default the nearest folder with .aide/, .ae_hub/ or .git")
    .option("--json", "print the result as the JSON envelope")
    .version(packageVersion(), "-v, --version");
}

function toolCommands(words: string[]): Promise<Subcommand[]> {
  return Promise.all(
    readCatalog().map(async (entry): Promise<Subcommand> => {
      const tool = entry.listed.name;
      const command = new ToolCommand(entry);
      const extension = words.includes(command.name()) ? await extensions[tool]?.() : undefined;
      return {
        command,
        options: extension?.options,
        input: () => command.input(),
        run: (invocation) => extension?.run(invocation, tool) ?? invocation.show(tool),
      };
    }),
  );
}

function ownCommands(): Subcommand[] {
  return commands.map(({ usage, description, options, load }) => {
    const [name, ...positionals] = usage.split(" ");
    const command = new Command(name).description(description);
    for (const positional of positionals) command.argument(positional);
    return {
      command,
      options,
      input: () => Object.fromEntries(command.registeredArguments.map((each, at) => [each.name(), command.args[at]])),
      run: async (invocation) => (await load()).run(invocation),
    };
  });
}

function locatePaths(command: string, invocation: Invocation): void {
  for (const name of PATH_PARAMETERS) {
    const path = invocation.input[name];
    // Work's `file` is a kind, such as `spec`, which is also a common name for a folder.
    if (typeof path !== "string" || (command === "work" && name === "file")) continue;
    invocation.input[name] = name === "directory" ? invocation.typedFolder(path) : invocation.typedPath(path);
  }
}
