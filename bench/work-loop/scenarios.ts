import type { Scenario } from "./moves.js";
import { newFeature } from "./new-feature.js";
import { changedOutcome, oneLineFix } from "./small-changes.js";
import { twoModules } from "./two-modules.js";

export const scenarios: Scenario[] = [newFeature, changedOutcome, oneLineFix, twoModules];
