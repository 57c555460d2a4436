import { cargo } from "./cargo.js";
import { type Step, textsOf } from "./command-line.js";
import { go } from "./go.js";
import { gradle } from "./gradle.js";
import { javascript } from "./javascript.js";
import { maven } from "./maven.js";
import { phpunit } from "./phpunit.js";
import { pytest } from "./pytest.js";
import { rspec } from "./rspec.js";
import type { Runner } from "./runner.js";
import { unittest } from "./unittest.js";

export const RUNNERS: Runner[] = [javascript, pytest, unittest, go, cargo, rspec, phpunit, maven, gradle];

/** The runner that a step starts by name. Those that package.json starts are found by `runnerOf`. */
export function runnerNamedBy(step: Step): Runner | undefined {
  return RUNNERS.find(({ narrowing }) => narrowing?.startedBy(textsOf(step)));
}
