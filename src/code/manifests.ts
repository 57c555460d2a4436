import type { Project } from "../disk/project.js";
import { foldersDownTo, nameOf, parentOf } from "../text/paths.js";

const MANIFESTS = [
  "package.json",
  "pyproject.toml",
  "setup.py",
  "go.mod",
  "Cargo.toml",
  "pom.xml",
  "build.gradle",
  "build.gradle.kts",
  "settings.gradle",
  "settings.gradle.kts",
  "Package.swift",
  "pubspec.yaml",
  "composer.json",
];

/** Whether a file of this name makes its folder a package. */
export function isManifest(name: string): boolean {
  return MANIFESTS.includes(name);
}

export function isPackageDir(project: Project, folder: string): boolean {
  return project.once(`code:package:${folder}`, () =>
    project.listAll(folder).files.some((file) => isManifest(nameOf(file))),
  );
}

/** The nearest folder with a manifest, from a folder itself or a file's own, else the root. */
export function packageDirOf(project: Project, path: string): string {
  const folder = project.isFolder(path) ? path : parentOf(path);
  return foldersDownTo(folder).findLast((above) => isPackageDir(project, above)) ?? ".";
}
