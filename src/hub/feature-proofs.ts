import type { Proof } from "../../schemas/lock.js";

/** What is known of each linked feature's tests. The hub is told this, as it knows nothing of tests. */
export type FeatureProofs = (
  artifact: string,
  canonical: string,
  featureId: string,
) => { proof: Proof; accepted?: string; detail?: string } | undefined;
