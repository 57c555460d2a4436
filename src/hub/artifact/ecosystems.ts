// The kinds of package that a scan knows. A new one is one entry of this list.

import type { Project } from "../../disk/project.js";
import { attempt } from "../../text/failure.js";
import { nameOf } from "../../text/paths.js";

export interface Ecosystem {
  /** Its name in `meta.yaml`. AE's three keep AE's names, and hash the files that AE hashes. */
  extractor: string;
  language: string;
  manifests: string[];
  /** Which files are its code, by their path from the package's folder. */
  sources: RegExp;
}

/** A folder with several manifests is of the first kind. A `package.json` is last, as it often only holds tooling. */
export const ecosystems: Ecosystem[] = [
  { extractor: "dart_v1", language: "dart", manifests: ["pubspec.yaml"], sources: /^lib\/.*\.dart$/ },
  { extractor: "rust_v1", language: "rust", manifests: ["Cargo.toml"], sources: /^src\/.*\.rs$/ },
  {
    extractor: "kotlin_swift_v1",
    language: "kotlin_swift",
    manifests: ["Package.swift", "build.gradle.kts", "build.gradle"],
    sources: /^(Sources|src)\/.*\.(swift|kts?|java)$/,
  },
  { extractor: "maven_v1", language: "java", manifests: ["pom.xml"], sources: /^src\/.*\.(java|kt)$/ },
  { extractor: "go_v1", language: "go", manifests: ["go.mod"], sources: /^(?!vendor\/).*\.go$/ },
  {
    extractor: "python_v1",
    language: "python",
    manifests: ["pyproject.toml", "setup.py", "setup.cfg"],
    sources: /^(?!setup\.py$|venv\/).*\.pyi?$/,
  },
  { extractor: "typescript_v1", language: "typescript", manifests: ["package.json"], sources: /\.[cm]?[jt]sx?$/ },
];

const MANIFESTS = new Set(ecosystems.flatMap((ecosystem) => ecosystem.manifests));

export function isManifestName(name: string): boolean {
  return MANIFESTS.has(name);
}

/** The manifests in a folder, in the order of the list above. */
export function manifestsIn(project: Project, folder: string): { ecosystem: Ecosystem; path: string }[] {
  const present = project.list(folder).files.filter((path) => MANIFESTS.has(nameOf(path)) && !isMarker(project, path));
  if (present.length === 0) return [];
  return ecosystems.flatMap((ecosystem) =>
    ecosystem.manifests.flatMap((name) =>
      present.filter((path) => nameOf(path) === name).map((path) => ({ ecosystem, path })),
    ),
  );
}

/** A `package.json` that holds only `type` tells Node how to load a folder, and makes no package of it. */
function isMarker(project: Project, path: string): boolean {
  const onlyType = (bytes: Buffer): boolean => /^\s*\{\s*"type"\s*:\s*"\w+"\s*\}\s*$/.test(bytes.toString());
  return nameOf(path) === "package.json" && attempt(() => project.derive("hub-marker", path, onlyType)) === true;
}
