import * as z from "zod";

export const proof = z.enum(["unbound", "unrun", "proven", "failing", "stale", "missing", "reworded"]);
export type Proof = z.infer<typeof proof>;
