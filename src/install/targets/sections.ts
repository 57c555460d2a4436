// The blocks that we keep in files that are the user's: the pointer stub and the README's section.
import { attempt } from "../../text/failure.js";
import { betweenMarkers } from "../regions/markers.js";
import type { Setup } from "../setup.js";
import type { Target, Tracked } from "./target.js";

const STUB_MARK = "<!-- aide-methodology";

const stubRegion = betweenMarkers({
  start: `${STUB_MARK}:start -->`,
  end: `${STUB_MARK}:end -->`,
  inherited: `${STUB_MARK} -->`,
  markdown: true,
});

const readmeRegion = betweenMarkers({
  start: "<!-- intentree:start -->",
  end: "<!-- intentree:end -->",
  markdown: true,
});

export function stubTargets({ project, bundle, hosts }: Setup): Target[] {
  const stub = (path: string, preamble?: string): Tracked => ({
    kind: "tracked",
    name: "pointer stub",
    path,
    key: `${path}#stub`,
    region: stubRegion,
    content: bundle.stub,
    preamble,
  });
  const hasStub = (path: string): boolean => String(attempt(() => project.readTextIfAny(path))).includes(STUB_MARK);
  return hosts.flatMap(({ instructions, hides, fallsBackTo, former }) => {
    if (fallsBackTo && project.isFile(fallsBackTo) && !project.stat(instructions)) return stub(fallsBackTo);
    const willExist = hides && (project.stat(hides) || hosts.some((host) => host.instructions === hides));
    const targets = [stub(instructions, willExist ? `@${hides}\n` : undefined)];
    return former && hasStub(former.stub) ? [...targets, stub(former.stub)] : targets;
  });
}

export function readmeTargets({ project, bundle }: Setup): Target[] {
  const readmes = project.listAll(".").files.filter((path) => /^readme(\.[a-z]+)?$/i.test(path));
  const path = readmes.find((name) => /\.(md|markdown)$/i.test(name)) ?? "README.md";
  if (readmes[0] && !readmes.includes(path)) {
    const note = "It is not Markdown. Add a line that points to .aide/docs/index.md yourself.";
    return [{ kind: "manual", name: "readme", path: readmes[0], note }];
  }
  return [
    { kind: "tracked", name: "readme", path, key: `${path}#section`, region: readmeRegion, content: bundle.readme },
  ];
}
