import { attempt } from "../../text/failure.js";
import { parseJson } from "../../text/json.js";
import { isWithin, joinPath } from "../../text/paths.js";
import type { Host, PromptKind } from "../hosts/host.js";
import { wholeFile } from "../regions/region.js";
import type { Setup } from "../setup.js";
import type { Obsolete, Target, Tracked } from "./target.js";

const DOCS = ".aide/docs";
const ORIGINAL_MANIFEST = ".aide/versions.json";

export function docTargets(setup: Setup): Target[] {
  const current = setup.bundle.docs.map(({ name, text }) => fileTarget(name, DOCS, `${name}.md`, text));
  const former = originalKeys(setup, "docs").map((key) => `.aide/${key}.md`);
  return [...current, ...obsolete(setup, [...recordedIn(setup, DOCS), ...former], current)];
}

export function promptTargets(setup: Setup, kind: PromptKind): Target[] {
  return setup.hosts.flatMap((host) => {
    const current = rendered(setup, host, kind);
    const former = originalKeys(setup, kind).flatMap((key) =>
      host.former ? `${host.former.folder}/${key}${kind === "skills" ? "/SKILL.md" : ".md"}` : [],
    );
    // Where commands are installed as skills, the two share a folder, and a command is told by its name.
    const shared = kind !== "agents" && host.folders.commands === host.folders.skills;
    const recorded = recordedIn(setup, host.folders[kind]).filter(
      (path) => !shared || /\/aide(-[^/]*)?\/SKILL\.md$/.test(path) === (kind === "commands"),
    );
    const inUse = shared ? [...rendered(setup, host, "commands"), ...rendered(setup, host, "skills")] : current;
    return [...current, ...obsolete(setup, [...recorded, ...former], inUse)];
  });
}

function rendered(setup: Setup, host: Host, kind: PromptKind): Tracked[] {
  return setup.bundle[kind].map((prompt) => {
    const { path, text } = host.render[kind](prompt);
    return fileTarget(prompt.name.replace(/^aide\//, ""), host.folders[kind], path, text);
  });
}

function fileTarget(name: string, folder: string, file: string, content: string): Tracked {
  const path = `${folder}/${file}`;
  return { kind: "tracked", name, path, folder, key: path, region: wholeFile, content };
}

/** The record is a committed file, so it is trusted to name only bundle files in the bundle's folders. */
function recordedIn(setup: Setup, folder: string): string[] {
  return Object.keys(setup.record?.bases ?? {}).filter(
    (path) => isWithin(path, folder) && joinPath(path) === path && /\.(md|toml)$/.test(path),
  );
}

/** What the original server says it installed, such as `commands/aide/qa`. */
function originalKeys(setup: Setup, kind: string): string[] {
  const text = attempt(() => setup.project.readTextIfAny(ORIGINAL_MANIFEST));
  const manifest = typeof text === "string" ? parseJson(text) : undefined;
  return Object.keys(manifest ?? {}).filter((key) => key.startsWith(`${kind}/`) && /^[\w/-]+$/.test(key));
}

function obsolete(setup: Setup, paths: string[], inUse: Tracked[]): Obsolete[] {
  if (setup.mode === "init") return [];
  const staying = new Set([...inUse.map((target) => target.path), ...(setup.record?.kept ?? [])]);
  return [...new Set(paths)]
    .filter((path) => !staying.has(path) && setup.project.isFile(path))
    .sort()
    .map((path) => ({ kind: "obsolete", name: /([^/]+?)(\/[A-Z]+)?\.[a-z.]+$/.exec(path)?.[1] ?? path, path }));
}
