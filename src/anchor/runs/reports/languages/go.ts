// Go's reports name no file, but they name a package, which rules out the files of all others.
import { packageDirOf } from "../../../../code/manifests.js";
import { textOf } from "../../../../code/resolvers/resolver.js";
import type { Project } from "../../../../disk/project.js";
import type { ReportCase } from "../../../../runners/report.js";
import { childOf, joinPath, nameOf, parentOf, relativeTo } from "../../../../text/paths.js";
import { nameWithVariant } from "../case-names.js";
import { partsOf } from "../names.js";
import type { Naming } from "./naming.js";

export const go: Naming = {
  files: /\.go$/,
  locate(each, { project, testFiles }) {
    if (!isPackageFailure(each)) return undefined;
    const files = testFiles.paths.filter((file) => file.endsWith("_test.go") && fits(each, file, project));
    return files.length > 0 ? { files, whole: true, all: true } : undefined;
  },
  fits,
  // A subtest is a variant of its test.
  nameOf: (each) => nameWithVariant(each, each.name.indexOf("/")),
  respell: (name) => partsOf(name).join("/").replace(/\s/g, "_"),
};

/** JUnit writers for Go tell it by a made-up test in the package's suite. */
function isPackageFailure({ whole, file, name, status }: ReportCase): boolean {
  return status === "failed" && !file && (!!whole || /^(TestMain|\[(build|setup) failed\])$/.test(name));
}

function fits({ classname, suites }: ReportCase, file: string, project: Project): boolean {
  const home = packageDirOf(project, file);
  const module = project.once(
    `go module ${home}`,
    () => /^module\s+"?([^\s"]+)/m.exec(textOf(project, childOf(home, "go.mod")))?.[1],
  );
  const importPath = joinPath(module ?? ".", relativeTo(home, parentOf(file)));
  // The first go-junit-report gave only the last part of the path as the class.
  const reported = suites.findLast((suite) => suite.includes("/")) ?? classname;
  if (reported === importPath || reported === nameOf(importPath)) return true;
  return !module && (importPath === "." || reported.endsWith(`/${importPath}`));
}
