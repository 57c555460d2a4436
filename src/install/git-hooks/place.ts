// Where a command must go for git to run it before each commit, and for nothing to write over it.
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { type Repository, readGitFile } from "../../disk/checkout/repository.js";
import { realLocation } from "../../disk/links.js";
import { expandHome, kindAt } from "../../disk/outside.js";
import { Reader } from "../../disk/reader.js";
import { gitSetting } from "../../git/git.js";
import { toProjectPath } from "../../text/paths.js";
import type { Checkout } from "../checkout.js";
import { type HookManager, hookManagers } from "./managers.js";
import { comingHuskyFolder, settingsFile, textOf } from "./settings.js";

export const HOOK = "pre-commit";

/** Each `file` is a system path. */
type HookPlace =
  | { kind: "managed"; file: string; text: string; manager: HookManager }
  /** Other repositories run this hook too. */
  | { kind: "shared"; file: string; text: string }
  /** Git runs no hook, as `core.hooksPath` names something that is no folder. */
  | { kind: "off"; setting: string }
  | Script;

export interface Script {
  kind: "script";
  file: string;
  text: string;
  /** It is there, and git passes it over for not being executable. */
  disabled: boolean;
  /** Husky will run it, but is not set up in this checkout yet. */
  awaitsHusky: boolean;
}

export function findHookPlace(checkout: Checkout, repository: Repository): HookPlace {
  const { workTree, commonDir } = repository;
  const setting = gitSetting(repository, "core.hooksPath");
  if (setting !== undefined && /^(|\/dev\/null|nul)$/i.test(setting)) return { kind: "off", setting };
  const folder = setting ? resolve(workTree, expandHome(setting)) : join(commonDir, "hooks");

  // Husky 9 generates `_`, whose scripts hand those of the folder above to a shell.
  if (basename(folder) === "_" && (kindAt(join(folder, "h")) || /husky$/.test(dirname(folder)))) {
    return { ...scriptIn(dirname(folder)), disabled: false, awaitsHusky: !kindAt(folder) };
  }
  const script = scriptIn(folder);
  const shared = isShared(repository, script.file, setting);
  // Husky sets `core.hooksPath` for this repository, whatever it was.
  const husky = !setting || shared ? comingHuskyFolder(checkout) : undefined;
  if (husky) return { ...scriptIn(resolve(workTree, husky)), disabled: false, awaitsHusky: true };

  // The manager that wrote the hook is in charge, whatever settings another has left behind.
  const configured = hookManagers.filter((each) => settingsFile(checkout, each));
  const isHuskys = /husky$/.test(folder);
  const manager =
    configured.find(({ signature }) => signature.test(script.text)) ??
    configured.find(({ defaultFolderOnly }) => !setting || !(defaultFolderOnly || isHuskys || shared));
  const settings = manager && settingsFile(checkout, manager);
  if (settings)
    return { kind: "managed", file: join(workTree, settings), text: textOf(checkout.top, settings), manager };
  return shared ? { kind: "shared", file: script.file, text: script.text } : script;
}

function scriptIn(folder: string): Script {
  const file = realLocation(join(folder, HOOK));
  const reader = new Reader(dirname(file));
  const disabled = process.platform !== "win32" && reader.stat(basename(file))?.executable === false;
  return { kind: "script", file, text: textOf(reader, basename(file)), disabled, awaitsHusky: false };
}

/** A fixed folder that the person's own git settings name serves all their repositories, even if it lies in this one. */
function isShared({ workTree, commonDir }: Repository, file: string, setting: string | undefined): boolean {
  if ([workTree, commonDir].every((ours) => toProjectPath(ours, file) === undefined)) return true;
  return (
    !!setting && isAbsolute(expandHome(setting)) && !/^\s*hookspath\b/im.test(readGitFile(commonDir, "config") ?? "")
  );
}
