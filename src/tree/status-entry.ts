// What a status lists, for specs and for the hub alike.
import type { Proof } from "../../schemas/lock.js";

const TIER_CODES = {
  1: "invariant_violation",
  2: "upstream_blocker",
  3: "partial_feature",
  4: "unreferenced_canonical",
} as const;

type Tier = keyof typeof TIER_CODES;

/** One thing that needs attention. */
export interface Entry {
  tier: Tier;
  tier_code: (typeof TIER_CODES)[Tier];
  /** What it is about, for a caller that sorts entries. Absent on most of the hub's. */
  kind?:
    | "broken"
    | "misaligned"
    | "prerequisite"
    | "unproven"
    | "drift"
    | "open-items"
    | "no-spec"
    | "unsealed"
    | "orphaned"
    | "customized"
    | "weak"
    | "lost-fault";
  message: string;
  fix: string;
  path: string;
  artifact?: string;
  canonical?: string;
  feature_id?: string;
  downstream_count?: number;
  /** The artifacts that wait for this feature. */
  downstream?: string[];
  accepted_drift?: boolean;
  proof?: Proof;
  line?: number;
  promise?: string;
  strength?: "weak";
}

export function entry(tier: Tier, fields: Omit<Entry, "tier" | "tier_code">): Entry {
  return { tier, tier_code: TIER_CODES[tier], ...fields };
}

export function countTiers(entries: Entry[]): Record<Entry["tier_code"], number> {
  const counts = { invariant_violation: 0, upstream_blocker: 0, partial_feature: 0, unreferenced_canonical: 0 };
  for (const { tier_code } of entries) counts[tier_code]++;
  return counts;
}

/** Whether an entry fails the plain gate. */
export function isBlocking({ tier, accepted_drift }: Entry): boolean {
  return tier <= 2 && !accepted_drift;
}

/** What settles a promise that is not proven. */
export const REMEDIES: Record<Exclude<Proof, "proven">, string> = {
  failing: "Fix the code, then run `intentree verify --stale`.",
  missing: "Restore the test, or unbind it and name its successor with aide_anchor, operation bind.",
  stale: "Run `intentree verify --stale`.",
  unrun: "Run `intentree verify --stale`.",
  reworded: "Check that the test still fits, then confirm it with aide_anchor, operation bind.",
  unbound: "Find tests to bind with aide_anchor, operation suggest.",
};
