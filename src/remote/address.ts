// What a person, hub.yaml or the lock means by a remote.
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { ErrorCode } from "../../schemas/errors.js";
import { type HubRecord, hubRemotes } from "../../schemas/hub.js";
import { realLocation } from "../disk/links.js";
import { expandHome, kindAt } from "../disk/outside.js";
import type { Project } from "../disk/project.js";
import { isGitUrl, splitCredentials } from "../git/url.js";
import { readHubFile } from "../hub/hub-file.js";
import { HUB, HUB_CONFIG, someOf } from "../hub/layout.js";
import { readRecords } from "../hub/lock.js";
import { attempt, Failure } from "../text/failure.js";
import { relativeTo, withSlashes } from "../text/paths.js";

export interface Address {
  /** As it is stored and shown. */
  origin: string;
  /** A URL, credentials and all, or a system path. */
  location: string;
  isUrl: boolean;
  /** Set for a remote of hub.yaml: its branch, if it names one. */
  named?: { branch?: string };
}

const USER = "user";

/**
 * A name in hub.yaml, a git URL, a folder, or `user`. With none given: the one origin of `records`, else `origin`.
 * `from` is where the person stands.
 */
export function addressOf(
  project: Project,
  given: string | undefined,
  { records, from, code }: { records: HubRecord[]; from: string; code: ErrorCode },
): Address {
  const isPlain = given !== undefined && (isGitUrl(given) || /[\\/]/.test(given));
  // What is given in full has to work with a broken hub.yaml too.
  const read = isPlain ? attempt(() => namedRemotes(project)) : namedRemotes(project);
  const remotes = read instanceof Failure ? new Map<string, Address>() : read;
  const withSettings = (address: Address): Address => {
    const named = [...remotes.values()].find((each) => isAt(project, each, address.origin));
    return named && address.origin === address.location ? named : { ...address, named: named?.named };
  };

  const named = remotes.get(given ?? "origin");
  if (given === undefined) {
    const recorded = originsOf(project, records);
    if (named && (recorded.length !== 1 || isAt(project, named, recorded[0] ?? ""))) return named;
    if (recorded.length === 1 && recorded[0]) return withSettings(located(project, recorded[0]));
    const known = [...remotes.keys(), ...originsOf(project, readRecords(project)), USER];
    const hint = `Name a git URL, a folder, or one of: ${someOf(new Set(known.map((each) => splitCredentials(each).bare)))}.`;
    throw new Failure(code, `No remote was named, and ${HUB_CONFIG} has none called origin.`, hint);
  }
  if (named) return named;
  if (given === USER || isGitUrl(given)) return withSettings(located(project, given));
  const path = [from, project.root].map((start) => resolve(start, expandHome(given))).find((each) => kindAt(each));
  if (path === undefined) {
    const hint = `The remotes: ${someOf([...remotes.keys(), USER])}. A git URL, or a folder that exists, will do too.`;
    throw new Failure(code, `There is no remote or folder named ${splitCredentials(given).bare}.`, hint);
  }
  // The lock is committed, so a folder that was named from here stays relative.
  const near = relativeTo(withSlashes(project.root), withSlashes(realLocation(path)));
  return withSettings(
    located(project, isAbsolute(given) || given.startsWith("~") ? given : near === USER ? `./${near}` : near),
  );
}

export function originsOf(project: Project, records: HubRecord[]): string[] {
  return [...new Map(records.map(({ origin }) => [identityOf(project, origin), origin])).values()];
}

export function remoteNames(project: Project): string[] {
  const remotes = attempt(() => namedRemotes(project));
  return [...(remotes instanceof Failure ? [] : remotes.keys()), USER];
}

/** Whether a recorded origin is this remote, however each is spelled. */
export function isAt(project: Project, address: Address, origin: string): boolean {
  return identityOf(project, address.origin) === identityOf(project, origin);
}

function identityOf(project: Project, origin: string): string {
  const { isUrl, location } = located(project, origin);
  if (/^file:\/\/\//.test(origin) && !/%(?![0-9a-f]{2})|%2f/i.test(origin)) return realLocation(fileURLToPath(origin));
  return isUrl ? splitCredentials(origin).bare.replace(/(?:\.git)?\/*$/, "") : location;
}

export function located(project: Project, text: string): Address {
  if (isGitUrl(text)) return { origin: splitCredentials(text).bare, location: text, isUrl: true };
  const path = text === USER ? join(homedir(), HUB) : resolve(project.root, expandHome(text));
  return { origin: text, location: realLocation(path), isUrl: false };
}

function namedRemotes(project: Project): Map<string, Address> {
  const config = attempt(() => readHubFile(project, HUB_CONFIG, hubRemotes));
  if (config instanceof Failure) {
    // The parser's own words may quote the file, which can hold a key.
    const message = `${HUB_CONFIG}:${config.details?.line ?? 1}: It is malformed.`;
    throw new Failure("parse_error", message, "Each entry of remotes needs a url, and may have a branch.");
  }
  return new Map(
    Object.entries(config?.value.remotes ?? {}).flatMap(([name, remote]) =>
      remote ? [[name, { ...located(project, remote.url), named: { branch: remote.branch?.toString() } }]] : [],
    ),
  );
}
