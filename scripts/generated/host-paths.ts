// The layers below src/install cannot import the hosts, and a status should not have to load them.
import { hosts } from "../../src/install/hosts/index.js";

export function hostPaths(): Record<string, string> {
  const paths = hosts.flatMap(({ markers, instructions, servers, folders, hooks }) => [
    ...markers,
    instructions,
    ...servers.flatMap(({ path, givesWayTo }) => [path, givesWayTo ?? path]),
    ...Object.values(folders),
    hooks.path,
  ]);
  // A folder with a plain name, such as `prompts`, may be the project's own.
  const names = paths.map((path) => path.split("/")[0] ?? "").filter((name) => name.includes("."));
  const lines = [...new Set(names)].sort().map((name) => `  ${JSON.stringify(name)},\n`);
  return {
    "src/project/host-paths.ts": `// Written by \`npm run generate\` from src/install/hosts/.

/** The names of the files and folders in which coding agents keep their settings. */
export const HOST_NAMES: ReadonlySet<string> = new Set([
${lines.join("")}]);
`,
  };
}
