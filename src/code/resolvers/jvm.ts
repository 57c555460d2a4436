import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { factsIfReadable } from "../facts.js";
import { allFiles, filesBelow, type Resolver, type Target } from "./resolver.js";

type Member = { file: string; symbols: Record<string, string> };

const TEST_ROOT = /(?:^|\/)src\/(?:test|[a-z]+Test)\w*\//;

export const resolveJvm: Resolver = async (project, path, imports, facts) => {
  const { packages, owners } = await indexPackages(project);
  // Main code cannot see tests.
  const isVisible = (file: string): boolean => TEST_ROOT.test(path) || !TEST_ROOT.test(file);
  const follow = (name: string): Target => {
    const parts = name.split(".", 40);
    for (let length = parts.length - 1; length > 0; length--) {
      const members = packages.get(parts.slice(0, length).join("."));
      const member = parts[length] ?? "";
      // A lower-case name in the middle is a deeper package, which the project does not have.
      if (!members || (length < parts.length - 1 && /^[a-z]/.test(member))) continue;
      const declaring = members.filter(({ symbols }) => Object.hasOwn(symbols, member));
      return (declaring.length > 0 ? declaring : members).map(({ file }) => file).filter(isVisible);
    }
    // Under the project's own domain, it is probably generated.
    return owners.has(parts.slice(0, 2).join(".")) ? undefined : "external";
  };

  const neighbours = (packages.get(facts.package ?? "") ?? []).map(({ file }) => file).filter(isVisible);
  const mentioned = (facts.mentions ?? [])
    .map(follow)
    .flatMap((target) => (target === "external" ? [] : (target ?? [])));
  const sourceSet = /^(?:.*\/)?src\/\w+\/(?=java\/|kotlin\/)/.exec(path)?.[0];
  const resources = sourceSet ? await filesBelow(project, `${sourceSet}resources`) : [];
  return {
    targets: imports.map(({ specifier }) => follow(specifier)),
    implicit: [...neighbours, ...mentioned, ...resources],
  };
};

/** By what each file declares, since Kotlin's folders need not match its packages. */
function indexPackages(project: Project): Promise<{ packages: Map<string, Member[]>; owners: Set<string> }> {
  return project.once("code:jvm-packages", async () => {
    const packages = new Groups<string, Member>();
    const files = (await allFiles(project)).filter((file) => /\.(?:java|kt)$/.test(file));
    for (const [done, file] of files.entries()) {
      await project.tick("Reading packages", done, files.length);
      const facts = await factsIfReadable(project, file);
      // A file that could not be parsed is placed by its folder.
      const name = facts?.package ?? /(?:^|\/)(?:java|kotlin)\/(.+)\//.exec(file)?.[1]?.replaceAll("/", ".") ?? "";
      packages.add(name, { file, symbols: facts?.symbols ?? {} });
    }
    return { packages, owners: new Set([...packages.keys()].map((name) => name.split(".", 2).join("."))) };
  });
}
