// Status on a whole project: the first one, and those that follow an edit.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { packageFile } from "../src/disk/installation.js";
import { lastRelease } from "./peers.js";
import { BIN, dropCache, medians, node, ours, type Row, type Server, timed } from "./timing.js";
import { moduleAt, type Sealing, sealedTree } from "./trees.js";

const WALK = packageFile("bench/walk.mjs");
const { walk } = (await import(WALK)) as { walk(folder: string): void };

/** Each spec has one entry, for its unbound outcomes. An edit adds one of drift, and expires two proofs. */
function answer(specs: number, edits: 0 | 1): RegExp {
  return new RegExp(
    `"partial_feature":${specs + edits},"unreferenced_canonical":0},"proofs":{"proven":${2 * (specs - edits)},`,
  );
}

export async function firstStatus(home: string): Promise<Row[]> {
  const rows: Row[] = [];
  const by = lastRelease(home);
  const trees: [string, number, Sealing][] = [
    ["2,000 files of real sizes", 200, { realSizes: true }],
    ["10,000 files of ten lines", 1000, {}],
  ];
  for (const [files, specs, sealing] of trees) {
    const first = (bin: string, cwd: string) => (): Promise<number> => {
      dropCache(home);
      return node([bin, "status", "--json"], answer(specs, 0), { cwd });
    };
    const [now, then] = [await sealedTree(home, specs, sealing), await sealedTree(home, specs, { ...sealing, by })];
    const figures = await medians(3, first(BIN, now), first(by, then));
    rows.push({ work: `first status, no cache, ${files}`, against: "the last release", figures, target: 0.5 });
  }
  return rows;
}

export async function statusAfterEdit(home: string): Promise<Row[]> {
  return [
    ...(await afterEdit(home, "10,000 files", 1000)),
    ...(await afterEdit(home, "10,000 files of real sizes", 1000, { realSizes: true })),
    ...(await afterEdit(home, "100,000 files", 10_000)),
  ];
}

async function afterEdit(home: string, files: string, specs: number, sealing?: Sealing): Promise<Row[]> {
  const cwd = await sealedTree(home, specs, sealing);
  const file = join(cwd, moduleAt(1), "part4.ts");
  const original = readFileSync(file, "utf8");
  let edits = 0;
  /** It saves as editors do, by a rename, which changes the folder too. */
  const edited = (task: () => Promise<number>) => async (): Promise<number> => {
    writeFileSync(`${file}.new`, `${original}export const edit = ${edits++};\n`);
    renameSync(`${file}.new`, file);
    await setTimeout(200);
    return task();
  };
  const status = (server: Server, expected: RegExp): Promise<number> =>
    timed(async () => {
      const text = await server.call("aide_status");
      if (!expected.test(text)) throw new Error(text.slice(0, 1000));
    });

  dropCache(home);
  const server = await ours(cwd);
  try {
    await status(server, answer(specs, 0));
    const inServer = await medians(
      7,
      edited(() => status(server, answer(specs, 1))),
      () => timed(() => walk(cwd)),
    );
    const peak = peakMegabytes(server);
    await server.client.close();
    const walking = (): Promise<number> => node([WALK, "--walk"], /^$/, { cwd });
    const fromCli = await medians(
      7,
      edited(() => node([BIN, "status", "--json"], answer(specs, 1), { cwd })),
      walking,
    );
    const input = JSON.stringify({ cwd });
    const stop = await medians(
      5,
      edited(() => node([BIN, "hook", "stop"], /module1\/.aide/, { cwd, input })),
      walking,
    );

    const against = "that walk as a process";
    const rows: Row[] = [
      {
        work: `status after an edit, in the server, ${files}`,
        against: "a walk with one `stat` per file",
        figures: inServer,
        target: 2,
      },
      { work: "the same, from the CLI", against, figures: fromCli, target: 3 },
      { work: "the stop hook after that edit", against, figures: stop },
    ];
    const memory: Row = {
      work: "the server's peak memory",
      against: "the limit",
      figures: [peak, 500],
      unit: "MB",
      target: 1,
    };
    return specs < 10_000 ? rows : [...rows, memory];
  } finally {
    await server.client.close();
    writeFileSync(file, original);
  }
}

/** Only Linux says this of another process. */
function peakMegabytes({ pid }: Server): number {
  const path = `/proc/${pid}/status`;
  return existsSync(path) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(path, "utf8"))?.[1]) / 1024 : Number.NaN;
}
