// Only the CLI pulls and pushes: the server opens no connection.
import { flagOf } from "../../../src/hub/lock.js";
import { type Pulled, type PullRequest, type PullResult, pull } from "../../../src/remote/pull.js";
import { type PushRequest, type PushResult, push } from "../../../src/remote/push.js";
import { Failure } from "../../../src/text/failure.js";
import { succeeded } from "../../../tools/envelope.js";
import { EXIT, type Invocation } from "../invocation.js";
import { paint, print, printable } from "../terminal.js";
import { table } from "../views/hub.js";
import { warningLines } from "../views/warnings.js";

const MEANINGS: Partial<Record<Pulled["status"], string>> = {
  customized: "edited here; hub push shares that",
  pinned: "another --ref moves it",
  gone: "no longer in the remote, and kept here",
};

export async function run(invocation: Invocation): Promise<number> {
  const { "pull|push": operation, remote } = invocation.input as Record<string, string | undefined>;
  const flags = invocation.flags as Partial<PullRequest & PushRequest>;
  const { libraryId, concept, ref, resolve, branch, dryRun } = flags;
  const misuse = (message: string): Failure => new Failure("validation_error", message, "See intentree hub --help.");
  if (operation !== "pull" && operation !== "push") throw misuse("The operation is pull or push.");
  if (operation === "pull" && branch !== undefined) throw misuse("pull takes --ref, and --branch is for push.");
  if (operation === "push" && (ref ?? resolve) !== undefined) throw misuse("--ref and --resolve are for pull.");
  if (resolve !== undefined && resolve !== "ours" && resolve !== "theirs") throw misuse("--resolve is ours or theirs.");

  const request = { remote, from: process.cwd(), libraryId, concept, dryRun };
  const show = <Result extends object>(result: Result, view: (result: Result) => string[]): number => {
    print(invocation.json ? JSON.stringify(succeeded(result)) : view(printable(result)).join("\n"));
    return EXIT.success;
  };
  if (operation === "push") return show(await push(invocation.project(), { ...request, branch }), pushed);
  try {
    return show(await pull(invocation.project(), { ...request, ref, resolve }), pulled);
  } catch (error) {
    const partial = (error instanceof Failure ? error.details : undefined) as PullResult | undefined;
    if (partial?.items && !invocation.json) show(partial, pulled);
    throw error;
  }
}

function pulled({ origin, commit, items, available, backups = [], warnings, dry_run }: PullResult): string[] {
  const remotes = [...new Set([origin, ...items.flatMap((item) => item.origin ?? [])])].flatMap((remote) => {
    const isIts = (item: { origin?: string }): boolean => (item.origin ?? origin) === remote;
    const rows = items
      .filter(isIts)
      .map(({ status, kind, name, conflicts, snapshots, reason }) => [
        `  ${status}`,
        kind,
        name,
        reason ?? conflicts?.join(", ") ?? MEANINGS[status] ?? (snapshots && `with ${snapshots.join(", ")}`),
      ]);
    const offers = available
      .filter(isIts)
      .map(({ kind, name }) => ["  available", kind, name, `take it with ${flagOf(kind)}`]);
    return [
      `From ${paint.bold(remote)}${remote === origin ? at(commit) : ""}`,
      ...table([...rows, ...offers], "  It has no pack and no AE Use files."),
    ];
  });
  return [
    ...remotes,
    ...backups.map((path) => `${paint.dim("backup")} ${path}`),
    ...warningLines(warnings),
    ...(dry_run ? ["Nothing was written."] : []),
  ];
}

function pushed({ origin, branch, commit, items, warnings, dry_run }: PushResult): string[] {
  return [
    `To ${paint.bold(origin)}${branch ? `, branch ${branch}` : ""}${at(commit)}`,
    ...table(items.map(({ status, kind, name, files }) => [`  ${status}`, kind, name, files.join(", ")])),
    ...warningLines(warnings),
    ...(dry_run ? ["Nothing was sent."] : []),
  ];
}

function at(commit: string | null): string {
  return commit ? paint.dim(` at ${commit.slice(0, 7)}`) : "";
}
