// How each state looks. Every one has a word and a shape, so that colour is never the only sign.
import type { Impl } from "../../schemas/hub.js";
import type { DriftState, Proof } from "../../schemas/lock.js";
import type { Strength } from "../../schemas/strengths.js";
import { html, type Markup } from "./html.js";
import type { Icon } from "./icons.js";

export interface Look {
  word: string;
  icon: Icon;
  tone: "good" | "bad" | "lost" | "warn" | "review" | "info" | "quiet";
  meaning: string;
}

const look = (word: string, icon: Icon, tone: Look["tone"], meaning: string): Look => ({ word, icon, tone, meaning });

/** From best to worst. */
export const PROOFS: Record<Proof, Look> = {
  proven: look("proven", "check", "good", "Every bound test passed on the code as it is now."),
  unbound: look("unbound", "dashed", "quiet", "No test is bound to it."),
  unrun: look("unrun", "play", "info", "Its tests have no result yet, or were skipped."),
  stale: look("stale", "clock", "warn", "Something changed since its tests ran. Running them again settles it."),
  reworded: look("reworded", "pencil", "review", "Its text changed since binding. Bind again if the test still fits."),
  missing: look("missing", "question", "lost", "A bound test no longer exists."),
  failing: look("failing", "cross", "bad", "A bound test failed on the code as it is now."),
};

export const STRENGTHS: Record<Strength, Look> = {
  guarded: look("guarded", "lock", "good", "Its tests fail for each fault that was written for it."),
  sensitive: look("sensitive", "check", "info", "It has no written fault, and its tests fail for a generated one."),
  untried: look("untried", "dashed", "quiet", "`intentree challenge` has not tried it on the code as it is now."),
  weak: look("weak", "alert", "lost", "Its tests pass though the code was broken on purpose."),
};

export const DRIFTS: Record<DriftState, Look> = {
  "in-sync": look("in sync", "lock", "good", "Nothing that needs review has changed since the seal."),
  "code-changed": look("code changed", "code", "warn", "The code changed since the seal."),
  "spec-changed": look("spec changed", "pencil", "review", "The spec changed since the seal."),
  "both-changed": look("both changed", "alert", "lost", "The code and the spec both changed since the seal."),
  "ancestor-changed": look("ancestor changed", "up", "info", "A spec above it, or one of its sources, changed."),
  unsealed: look("unsealed", "unlock", "quiet", "No reviewed state has been recorded."),
};

export const IMPLS: Record<Impl, Look> = {
  done: look("done", "check", "good", "The artifact says that it has the feature."),
  partial: look("partial", "half", "warn", "It has some of the feature."),
  planned: look("planned", "dashed", "info", "The feature is intended."),
  missing: look("missing", "cross", "bad", "It lacks the feature."),
  deviates: look("deviates", "branch", "review", "It differs from the pack on purpose."),
  n_a: look("n/a", "dash", "quiet", "The feature does not apply to it."),
};

export const TIERS: Look[] = [
  look(
    "Broken promises",
    "cross",
    "bad",
    "A promise fails, or an invariant has no test. These fail `intentree check`.",
  ),
  look("Blockers", "alert", "lost", "Other work waits for them. These fail `intentree check`."),
  look("Unfinished", "half", "warn", "Not proven, drifted, or still being built."),
  look("Uncovered", "dashed", "quiet", "No spec, no seal, or a pack that nothing uses."),
];

export function badge({ word, icon, tone }: Look, text = word): Markup {
  return html`<span class="badge ${tone} i-${icon}">${text}</span>`;
}

/** As `badge`, but with no fill, for a second state beside the main one. */
export function mark({ word, icon, tone }: Look, text = word): Markup {
  return html`<span class="mark ${tone} i-${icon}">${text}</span>`;
}

export interface Share {
  state: string;
  look: Look;
  amount: number;
}

/** How often each state occurs, in the order of `looks`, without those that never do. */
export function shares<State extends string>(looks: Record<State, Look>, states: State[]): Share[] {
  return Object.entries<Look>(looks)
    .map(([state, look]) => ({ state, look, amount: states.filter((each) => each === state).length }))
    .filter(({ amount }) => amount > 0);
}

export function proofShares(promises: { proof: Proof }[]): Share[] {
  const proofs = promises.map(({ proof }) => proof);
  return shares(PROOFS, proofs);
}

/** Drawn in SVG because the page's policy allows no `style` attribute. Counts in words always stand beside it. */
export function bar(parts: Share[]): Markup {
  const total = parts.reduce((sum, { amount }) => sum + amount, 0);
  // One failure among thousands still gets a sliver that can be seen.
  const weights = parts.map(({ amount }) => Math.max(amount, total / 80));
  const whole = weights.reduce((sum, weight) => sum + weight, 0);
  const percent = (weight: number): string => `${Number(((100 * weight) / whole).toFixed(2))}%`;
  let end = 0;
  const rectangles = weights.map((weight, at) => {
    end += weight;
    return html`<rect class="${parts[at]?.look.tone}" x="${percent(end - weight)}" y="-2" width="${percent(weight)}" height="40"/>`;
  });
  return html`<svg class="bar" aria-hidden="true">${rectangles}</svg>`;
}
