import { type HubEntry, TIER_CODES } from "../hub/entry.js";

/** One thing that needs attention, in the hub or in the tree. */
export interface Entry extends HubEntry {
  line?: number;
  promise?: string;
  strength?: "weak";
}

export function entry(tier: Entry["tier"], fields: Omit<Entry, "tier" | "tier_code">): Entry {
  return { tier, tier_code: TIER_CODES[tier], ...fields };
}

/** Whether an entry fails the plain gate. */
export function isBlocking({ tier, accepted_drift }: Entry): boolean {
  return tier <= 2 && !accepted_drift;
}
