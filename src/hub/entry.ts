// What the hub contributes to the status.
import type { Proof } from "../../schemas/lock.js";

export const TIER_CODES = {
  1: "invariant_violation",
  2: "upstream_blocker",
  3: "partial_feature",
  4: "unreferenced_canonical",
} as const;

type Tier = keyof typeof TIER_CODES;

export interface HubEntry {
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
}

export type FeatureProofs = (
  artifact: string,
  canonical: string,
  featureId: string,
) => { proof: Proof; accepted?: string; detail?: string } | undefined;

export function entry(tier: Tier, fields: Omit<HubEntry, "tier" | "tier_code">): HubEntry {
  return { tier, tier_code: TIER_CODES[tier], ...fields };
}

export function countTiers(entries: HubEntry[]): Record<HubEntry["tier_code"], number> {
  const counts = { invariant_violation: 0, upstream_blocker: 0, partial_feature: 0, unreferenced_canonical: 0 };
  for (const { tier_code } of entries) counts[tier_code]++;
  return counts;
}
