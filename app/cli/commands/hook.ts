import { Failure } from "../../../src/text/failure.js";
import { onCommit } from "../hooks/commit.js";
import { isAgentHook } from "../hooks/event.js";
import { runHook } from "../hooks/run.js";
import { EXIT, type Invocation } from "../invocation.js";

export async function run({ input: { event }, flags }: Invocation): Promise<number> {
  const root = flags.root as string | undefined;
  if (event === "commit") return onCommit(root);
  if (!isAgentHook(event)) {
    throw new Failure("validation_error", `There is no hook named ${event}.`, "Choose commit, start, read or stop.");
  }
  await runHook(event, root);
  return EXIT.success;
}
