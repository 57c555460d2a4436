// Nothing tells what a test in an unparsed language loads. So it may use, by name, what any helper of its package offers.
import { posix } from "node:path";
import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { languageOf } from "../languages.js";
import { packageDirOf } from "../manifests.js";
import { filesBelow } from "../resolvers/resolver.js";
import { isHelper, isTestFile } from "../test-files.js";
import type { Used } from "./model.js";
import { testCodeOf } from "./read.js";

/** The tests and helpers in the language and package of a test file. None, if its imports can be followed. */
export async function unparsedHelpers(project: Project, test: string): Promise<string[]> {
  if (languageOf(test)) return [];
  const [top, extension] = [packageDirOf(project, test), posix.extname(test)];
  return project.once(`code:unparsed helpers:${extension}:${top}`, async () =>
    (await filesBelow(project, top)).filter((path) => posix.extname(path) === extension && isHelper(path)),
  );
}

interface Offered extends Used {
  /** A function in a file of tests serves another file only if that names its class too. */
  needs?: string;
}

/** What those files offer, by name. */
export function offersTo(project: Project, test: string): Promise<Groups<string, Offered>> {
  const kind = languageOf(test) ? "" : `${posix.extname(test)}:${packageDirOf(project, test)}`;
  return project.once(`code:offers:${kind}`, async () => {
    const offered = new Groups<string, Offered>();
    for (const file of await unparsedHelpers(project, test)) {
      for (const { piece, owner, name } of (await testCodeOf(project, file))?.offers ?? []) {
        if (name && !isTestFile(file)) offered.add(name, { file, piece });
        else if (owner) offered.add(name ?? owner, { file, piece, needs: owner });
      }
      await project.tick("Reading test helpers");
    }
    return offered;
  });
}
