import { boundaryViolation } from "./boundary-violation.js";
import { brokenLink } from "./broken-link.js";
import { danglingTrace } from "./dangling-trace.js";
import { invalidAlignment } from "./invalid-alignment.js";
import { invalidGuardrail } from "./invalid-guardrail.js";
import { malformedPlan } from "./malformed-plan.js";
import { missingDescription } from "./missing-description.js";
import { missingField } from "./missing-field.js";
import { missingSpec } from "./missing-spec.js";
import { namingConflict } from "./naming-conflict.js";
import { needsClarification } from "./needs-clarification.js";
import { orphanedSpec } from "./orphaned-spec.js";
import { parseError } from "./parse-error.js";
import { placeholder } from "./placeholder.js";
import type { Rule } from "./rule.js";
import { scopeMismatch } from "./scope-mismatch.js";
import { specBloat } from "./spec-bloat.js";
import { staleTransclusion } from "./stale-transclusion.js";
import { noPromises, unreadRequirement } from "./unread.js";
import { unreadableFolder } from "./unreadable-folder.js";
import { unsafeYaml } from "./unsafe-yaml.js";
import { vagueOutcome } from "./vague-outcome.js";
import { orphanedResearch, planWithoutSpec } from "./without-spec.js";

export const treeRules: Rule[] = [
  parseError,
  namingConflict,
  brokenLink,
  missingField,
  invalidAlignment,
  danglingTrace,
  malformedPlan,
  boundaryViolation,
  staleTransclusion,
  orphanedSpec,
  missingSpec,
  orphanedResearch,
  planWithoutSpec,
  missingDescription,
  unsafeYaml,
  scopeMismatch,
  placeholder,
  needsClarification,
  noPromises,
  unreadRequirement,
  invalidGuardrail,
  unreadableFolder,
  specBloat,
  vagueOutcome,
];
