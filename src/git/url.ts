// Git URLs, and the credentials that they may hold.

const SCHEME = /^([a-z][a-z0-9+.-]+:\/\/)(.*)$/is;
/** `host:path`, as scp has it. One letter before the colon is a Windows drive. */
const SCP = /^(?:[^/\\]+@)?[^/\\@:]{2,}:/;

const HOST = /^(?:localhost|[\w-]+(?:\.[\w-]+)+|\[[\da-f:]+\])(?::\d+)?$/i;

export function isGitUrl(text: string): boolean {
  return SCHEME.test(text) || SCP.test(text);
}

export interface SplitUrl {
  /** Safe to store and to print. */
  bare: string;
  hasPassword: boolean;
  /** Takes the credentials out of what a program said. */
  scrub(said: string): string;
}

export function splitCredentials(url: string): SplitUrl {
  const [, scheme = "", rest = url] = SCHEME.exec(url) ?? [];
  const credentials = scheme === "file://" ? "" : credentialsIn(rest, scheme !== "");
  const place = credentials ? rest.slice(credentials.length + 1) : rest;
  const [address = "", query = ""] = /^https?:/i.test(scheme) ? place.split(/[?#](.*)/s) : [place];
  // Over ssh the user says which account to ask for. Over http it is as often a token.
  const user = scheme === "" || /ssh/i.test(scheme) ? (credentials.split(":")[0] ?? "") : "";
  const secret = `${credentials.slice(user.length)}:${query}`;
  const pieces = [secret, decoded(secret)]
    .flatMap((each) => each.split(/[:@/?#&=]/))
    .filter((piece) => piece.length > 2);
  const bare = `${scheme}${user && `${user}@`}${address}`;
  const hide = (said: string): string =>
    pieces.toSorted((a, b) => b.length - a.length).reduce((text, piece) => text.replaceAll(piece, "***"), said);
  return {
    bare,
    hasPassword: credentials.includes(":"),
    scrub: (said) => said.replaceAll(url, bare).split(bare).map(hide).join(bare),
  };
}

/** People paste passwords that hold `@` or `/` as they are. Unless a host stands before the first `/`, one of those does. */
function credentialsIn(rest: string, hasScheme: boolean): string {
  if (!hasScheme) return /^(.*[^/])@(?=[^/@]*:)/s.exec(rest)?.[1] ?? "";
  const [authority = ""] = rest.split("/", 1);
  const at = authority.lastIndexOf("@");
  const isPlain = HOST.test(authority.slice(at + 1)) || !/[:@]/.test(authority);
  return isPlain ? authority.slice(0, Math.max(at, 0)) : (/^(.*)@/s.exec(rest)?.[1] ?? "");
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
