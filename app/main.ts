import { isAgentHook } from "./cli/hooks/event.js";

async function main([command, ...rest]: string[]): Promise<number> {
  // The server and the hooks start often and are waited for, so they skip loading the rest of the CLI.
  const plain = rest.length === 0 || (rest.length === 2 && rest[0] === "--root");
  if (command === "mcp" && plain) {
    (await import("./mcp/server.js")).serve(rest[1]);
  } else if (command === "hook" && rest.length === 1 && isAgentHook(rest[0])) {
    await (await import("./cli/hooks/run.js")).runHook(rest[0]);
  } else {
    return (await import("./cli/program.js")).runProgram(process.argv.slice(2));
  }
  return 0;
}

// Work that is left waiting for ever must not pass for a success.
process.exitCode = 1;
void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
