import { Project } from "../../src/disk/project.js";
import { changedPaths } from "../../src/git/git.js";

/** Runs `work` with these variables in the environment. */
export async function withEnvironment(variables, work) {
  const before = Object.keys(variables).map((name) => [name, process.env[name]]);
  Object.assign(process.env, variables);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

function reader(variables) {
  const ask = (root, question) => withEnvironment(variables, () => question(new Project(root)));
  const changes = async (root, base?) =>
    (await ask(root, (project) => changedPaths(project, base))).map(({ path, change }) => `${change} ${path}`);
  return { ask, changes };
}

export const installed = reader({});
export const library = reader({ PATH: "" });
export const READERS = [
  ["by the installed git", installed],
  ["with no git on PATH", library],
];
