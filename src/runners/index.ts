export { detectRunners, noTestsHint, type Proposal } from "./detect.js";
export { type Chosen, type Launch, launchOf } from "./launch.js";
