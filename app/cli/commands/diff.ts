import type { Invocation } from "../invocation.js";

export function run(invocation: Invocation): Promise<number> {
  return invocation.show("aide_anchor", { operation: "diff", base: invocation.flags.base });
}
