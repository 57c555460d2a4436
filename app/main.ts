import { isAgentHook } from "./cli/hooks/event.js";

// The server and the hooks start often and are waited for, so they skip loading the rest of the CLI.
const [command, ...rest] = process.argv.slice(2);
const plain = rest.length === 0 || (rest.length === 2 && rest[0] === "--root");

if (command === "mcp" && plain) {
  (await import("./mcp/server.js")).serve(rest[1]);
} else if (command === "hook" && rest.length === 1 && isAgentHook(rest[0])) {
  await (await import("./cli/hooks/run.js")).runHook(rest[0]);
} else {
  process.exitCode = await (await import("./cli/program.js")).runProgram(process.argv.slice(2));
}
