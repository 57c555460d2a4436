// What a checkout's own files say about its hooks.

import type { Reader } from "../../disk/reader.js";
import { attempt } from "../../text/failure.js";
import { parseJson } from "../../text/json.js";
import { childOf, foldersDownTo } from "../../text/paths.js";
import type { Checkout } from "../checkout.js";
import type { HookManager } from "./managers.js";

type Manifest = Partial<Record<string, Record<string, unknown>>>;

/** Empty for a file that is absent or unreadable. */
export function textOf(reader: Reader, path: string): string {
  const text = attempt(() => reader.readTextIfAny(path));
  return typeof text === "string" ? text : "";
}

function manifestIn(top: Reader, folder: string): Manifest {
  return (parseJson(textOf(top, childOf(folder, "package.json"))) ?? {}) as Manifest;
}

/** The file that holds a manager's settings, from the top. One that npm installs may keep them beside the project. */
export function settingsFile({ top, prefix }: Checkout, { files, manifestKey }: HookManager): string | undefined {
  for (const folder of manifestKey ? foldersDownTo(prefix) : ["."]) {
    const file = files.map((name) => childOf(folder, name)).find((path) => top.isFile(path));
    if (file) return file;
    if (manifestKey && manifestIn(top, folder)[manifestKey]) return childOf(folder, "package.json");
  }
  return undefined;
}

/** The folder that Husky 5 or later will take its hooks from once the project's packages are installed. */
export function comingHuskyFolder({ top, prefix }: Checkout): string | undefined {
  for (const folder of foldersDownTo(prefix)) {
    const { scripts, dependencies, devDependencies } = manifestIn(top, folder);
    const onInstall = `${scripts?.prepare} ; ${scripts?.postinstall}`;
    const call = /(?:^|[\s;&|(])husky(?: install)?(?: +(?!\d>)([\w./-]+))?(?![\w/-])/.exec(onInstall);
    if (call) return call[1] ?? ".husky";
    if ((devDependencies?.husky ?? dependencies?.husky) && top.isFolder(".husky")) return ".husky";
  }
  return undefined;
}
