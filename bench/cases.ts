import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { peer } from "./peers.js";
import { BIN, medians, node, type Server, serve, timed } from "./timing.js";
import { moduleAt, openSpecTree, sealedTree, specTree } from "./trees.js";

export interface Row {
  work: string;
  against: string;
  /** Ours, then what it is measured against. */
  figures: [number, number];
  unit?: "MB";
  target?: number;
}

const ours = (root: string): Promise<Server> => serve([BIN, "mcp", "--root", root]);
const dropCache = (home: string): void => rmSync(join(home, "cache"), { recursive: true, force: true });

/** Each takes the folder for its trees. */
export const cases: Record<string, (home: string) => Promise<Row[]>> = {
  async start(home) {
    const root = await specTree(home, 100);
    const listTools = (args: string[]) => async (): Promise<number> => {
      let server: Server | undefined;
      const time = await timed(async () => {
        server = await serve(args);
        await server.client.listTools();
      });
      await server?.client.close();
      return time;
    };
    const figures = await medians(
      15,
      listTools([BIN, "mcp", "--root", root]),
      listTools([peer(home, "filesystem"), root]),
    );
    return [{ work: "start to the answer of `tools/list`", against: "server-filesystem", figures, target: 0.5 }];
  },

  async validate(home) {
    const [cwd, theirs, bin] = [await specTree(home, 1000), await openSpecTree(home, 1000), peer(home, "openspec")];
    const validate = (): Promise<number> => node([BIN, "validate", "--json"], /"ok":true,.*"counts":\{\}/, { cwd });
    const openspec = (): Promise<number> => node([bin, "validate", "--specs"], /1000 passed/, { cwd: theirs });
    const uncached = (): Promise<number> => {
      dropCache(home);
      return validate();
    };
    const against = "`openspec validate --specs`";
    return [
      {
        work: "`validate`, 1,000 specs, no cache",
        against,
        figures: await medians(9, uncached, openspec),
        target: 0.9,
      },
      { work: "`validate`, 1,000 specs, cached", against, figures: await medians(9, validate, openspec), target: 0.5 },
    ];
  },

  async narrow(home) {
    const [large, small] = [await ours(await specTree(home, 10_000)), await ours(await specTree(home, 100))];
    const rows: Row[] = [];
    for (const [tool, file] of Object.entries({ aide_discover: "", aide_read: "/.aide" })) {
      const calls = (server: Server) => {
        let turn = 0;
        return (): Promise<number> => timed(() => server.call(tool, { path: moduleAt(1 + (turn++ % 99)) + file }));
      };
      const figures = await medians(301, calls(large), calls(small));
      rows.push({ work: `\`${tool}(path)\`, 10,000 specs`, against: "the same at 100", figures, target: 2 });
    }
    await Promise.all([large.client.close(), small.client.close()]);
    return rows;
  },

  async status(home) {
    const [large, small] = [await sealedTree(home, 10_000), await sealedTree(home, 1000)];
    const status = (server: Server, specs: number): Promise<number> =>
      timed(async () => {
        const text = await server.call("aide_status");
        // Each spec has one entry, for its unbound outcomes: none has drifted.
        const expected = `"partial_feature":${specs},"unreferenced_canonical":0},"proofs":{"proven":${2 * specs},`;
        if (!text.includes(expected)) throw new Error(text.slice(0, 1000));
      });
    const first = (root: string, specs: number, cached: boolean) => async (): Promise<number> => {
      if (!cached) dropCache(home);
      const server = await ours(root);
      const time = await status(server, specs);
      await server.client.close();
      return time;
    };
    const uncached = await medians(3, first(large, 10_000, false), first(small, 1000, false));

    dropCache(home);
    const server = await ours(large);
    await status(server, 10_000);
    const walk = (): Promise<number> => timed(() => bareWalk(large));
    const repeated = await medians(7, () => status(server, 10_000), walk);
    const afterEdit = async (): Promise<number> => {
      appendFileSync(join(large, moduleAt(1), "part0.ts"), "// An edit.\n");
      await setTimeout(200);
      return status(server, 10_000);
    };
    const edited = await medians(3, afterEdit, walk);
    const peak = peakMegabytes(server);
    await server.client.close();
    await first(small, 1000, true)();
    const cached = await medians(3, first(large, 10_000, true), first(small, 1000, true));

    const [walking, tenth] = ["a walk with one `stat` per file", "the same at a tenth"];
    return [
      { work: "repeated `aide_status`, 10,000 specs, 100,000 files", against: walking, figures: repeated, target: 2 },
      { work: "the same, after an edit", against: walking, figures: edited },
      {
        work: "peak memory over those calls and the first",
        against: "the limit",
        figures: [peak, 500],
        unit: "MB",
        target: 1,
      },
      { work: "first `aide_status`, no cache", against: tenth, figures: uncached, target: 12 },
      { work: "first `aide_status`, cached", against: tenth, figures: cached, target: 12 },
    ];
  },

  async hook(home) {
    const cwd = await specTree(home, 10_000);
    let session = 0;
    const hook = (): Promise<number> => {
      const event = {
        session_id: `${Date.now()}-${session++}`,
        cwd,
        tool_input: { file_path: join(cwd, moduleAt(1), "a.ts") },
      };
      return node([BIN, "hook", "read"], /ledger 1 /, { cwd, input: JSON.stringify(event) });
    };
    const figures = await medians(21, hook, () => node(["-e", "0"], /^$/));
    return [{ work: "the file-read hook", against: "`node -e 0`", figures, target: 4 }];
  },
};

function bareWalk(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) bareWalk(`${folder}/${entry.name}`);
    else statSync(`${folder}/${entry.name}`);
  }
}

/** Only Linux says this of another process. */
function peakMegabytes({ pid }: Server): number {
  const path = `/proc/${pid}/status`;
  return existsSync(path) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(path, "utf8"))?.[1]) / 1024 : Number.NaN;
}
