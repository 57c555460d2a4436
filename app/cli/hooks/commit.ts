// Git's pre-commit hook, as one command that any hook manager can start without a shell.

import { findRepository } from "../../../src/disk/checkout/repository.js";
import { loadConfig } from "../../../src/project/config.js";
import { rootAround } from "../../../src/project/root.js";
import { looseEnds } from "../../../src/status/loose-ends.js";
import { ownPaths } from "../../../src/status/own-changes.js";
import { run as check } from "../commands/check.js";
import { run as verify } from "../commands/verify.js";
import { EXIT, Invocation } from "../invocation.js";
import { paint, print, printableInLine } from "../terminal.js";

export async function onCommit(given?: string): Promise<number> {
  const root = given ?? rootAround(process.cwd()).path;
  const gate = new Invocation({}, { root });
  const tests = new Invocation({}, { root, stale: true });
  const hasTests = loadConfig(gate.project()).config.tests.length > 0;
  // A failed run does not stop the commit by itself: the test may be bound to no promise, or its failure be accepted.
  const ran = hasTests ? await verify(tests).catch((error: unknown) => tests.fail(error)) : EXIT.success;
  if ((await check(gate)) !== EXIT.success) return EXIT.failure;

  // The gate passes what is not known to fail. That is no comfort after a failure, or when the tests could not run.
  const project = gate.project();
  const touches = ran !== EXIT.success && findRepository(project.root);
  const unsettled = [
    ...(await looseEnds(project)),
    ...(touches ? await looseEnds(project, { paths: await ownPaths(project), weakened: [] }) : []).filter(
      ({ kind }) => kind === "unrun",
    ),
  ];
  if (unsettled.length === 0) return EXIT.success;
  for (const { path, message } of printableInLine(unsettled))
    print(`${paint.red("✗")} ${paint.bold(path)}: ${message}`);
  print(
    paint.red(
      "The commit is stopped until the tests of these promises run and pass. git commit --no-verify skips this.",
    ),
  );
  return EXIT.failure;
}
