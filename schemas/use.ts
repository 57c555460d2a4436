// Agentic Executables' package JSON. intentree validates it, and never acts on it.
import * as z from "zod";

const words = z.string().regex(/\S/, "It is blank");
const number = z.number().int().min(1);
const settings = z.record(z.string(), z.unknown());
const map = z.looseObject;

export const aePackage = map({
  contract_version: z.literal("ae.v3.package.v1"),
  package: map({ id: words, version: words }),
  profile: map({ id: words, major: number }),
  build: map({ steps: z.array(map({ type: words, config: settings })).min(1) }),
  deploy: map({
    plugins: z.array(map({ name: words, version: number, config: settings })).min(1),
    inputs: map({ required: z.array(words) }),
  }),
  domain: map({
    capabilities: map({ wildcard_support_mode: z.enum(["none", "dns01_cloudflare", "dns01_route53", "dns01_any"]) }),
  }),
  safety: map({
    constraints: map({
      allowed_executors: z.array(z.enum(["lythe", "rust"])).min(1),
      forbidden_actions: z.array(words),
    }),
  }),
}).meta({ title: "AE package JSON" });
