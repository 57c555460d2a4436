import { packageDirOf } from "../../../../code/manifests.js";
import { textOf } from "../../../../code/resolvers/resolver.js";
import type { Project } from "../../../../disk/project.js";
import { childOf, isWithin, joinPath } from "../../../../text/paths.js";

/** Cargo builds a package's programs for every integration test, which may start them. */
export function isGivenPrograms(project: Project, test: string): boolean {
  const top = packageDirOf(project, test);
  if (!test.endsWith(".rs") || !isWithin(test, childOf(top, "tests"))) return false;
  const hasProgram = ["src/main.rs", "src/bin"].some((path) => project.stat(joinPath(top, path)));
  return hasProgram || textOf(project, childOf(top, "Cargo.toml")).includes("[[bin]]");
}
