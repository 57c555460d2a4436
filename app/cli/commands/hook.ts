import { Failure } from "../../../src/project/errors.js";
import { runHook } from "../hooks.js";
import { EXIT, type Invocation } from "../invocation.js";

export async function run({ input: { event }, flags }: Invocation): Promise<number> {
  if (event !== "read" && event !== "stop") {
    throw new Failure("validation_error", `There is no hook named ${event}.`, "Choose read or stop.");
  }
  await runHook(event, flags.root as string | undefined);
  return EXIT.success;
}
