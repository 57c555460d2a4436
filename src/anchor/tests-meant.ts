import { factsIfReadable, type TestFact } from "../code/facts.js";
import type { Project } from "../project/project.js";
import type { TestRef } from "./bindings.js";
import { fitsPattern, namesOf, plainName, templatePattern } from "./junit/names.js";

/** The tests in a file's source that a name means: a test of that name, or those in a suite of that name. */
export async function testsMeant(project: Project, { file, name }: TestRef): Promise<TestFact[]> {
  if (name === undefined) return [];
  const [plain, pattern] = [plainName(name), templatePattern(name)];
  const named = await project.once(`test and suite names ${file}`, async () =>
    ((await factsIfReadable(project, file))?.tests ?? []).map((test) => {
      const paths = [...test.suites, test.name].map((_, at, parts) => parts.slice(0, at + 1));
      const slashed = file.endsWith(".go") ? paths.map((parts) => parts.join("/")) : [];
      return { test, names: [...paths.flatMap((parts) => namesOf({ parts })), ...slashed] };
    }),
  );
  const exact = named.filter(({ names }) => names.includes(plain));
  const fitting = named.filter(({ test, names }) => test.dynamic && names.some((each) => fitsPattern(pattern, each)));
  return (exact.length > 0 ? exact : fitting).map(({ test }) => test);
}
