export { preparingSteps, skippedBuild, stepsRunBy } from "./build-step.js";
export { describeProposals, detectRunners, noTestsHint, type Proposal } from "./detect.js";
export { type Launch, launchOf } from "./launch.js";
export { scriptsWithoutLint, withoutLint } from "./lint-steps.js";
export type { Chosen } from "./runner.js";
