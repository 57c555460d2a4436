import { outermost } from "./folder.js";
import type { Runner } from "./runner.js";

const BUILD_FILES = ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];

export const gradle: Runner = {
  propose: (root) =>
    outermost(root, (folder) => {
      if (folder.has("pom.xml") || !BUILD_FILES.some((file) => folder.has(file))) return undefined;
      // Gradle skips tests that it thinks up to date, which would leave only an old report.
      const command = `${folder.program("gradlew") ?? "gradle"} cleanTest test --no-build-cache --continue`;
      return { runner: "Gradle", folder, command, report: "**/build/test-results/test/TEST-*.xml" };
    }),
};
