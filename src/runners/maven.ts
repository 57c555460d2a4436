import { outermost } from "./folder.js";
import type { Runner } from "./runner.js";

export const maven: Runner = {
  propose: (root) =>
    outermost(root, (folder) => {
      if (!folder.has("pom.xml")) return undefined;
      const command = `${folder.program("mvnw") ?? "mvn"} --batch-mode --fail-at-end test`;
      return { runner: "Maven", folder, command, report: "**/target/surefire-reports/TEST-*.xml" };
    }),
};
