import { serve } from "../../mcp/server.js";
import { EXIT, type Invocation } from "../invocation.js";

export async function run(invocation: Invocation): Promise<number> {
  serve(invocation.flags.root as string | undefined);
  return EXIT.success;
}
