import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseYaml } from "../src/text/yaml.js";
import { splitFrontmatter } from "../src/tree/frontmatter.js";
import { readPlainFrontmatter } from "../src/tree/plain-frontmatter.js";
import { peer } from "./peers.js";
import { firstStatus, statusAfterEdit } from "./status.js";
import { BIN, dropCache, medians, node, ours, type Row, type Server, serve, timed } from "./timing.js";
import { moduleAt, openSpecTree, specTree } from "./trees.js";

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
        target: 0.65,
      },
      { work: "`validate`, 1,000 specs, cached", against, figures: await medians(9, validate, openspec), target: 0.35 },
    ];
  },

  async frontmatter(home) {
    const root = await specTree(home, 1000);
    const texts = Array.from({ length: 999 }, (_, at) => readFileSync(join(root, moduleAt(at + 1), ".aide"), "utf8"));
    const sources = texts.map((text) => splitFrontmatter(text).source ?? "");
    const reading = (read: (source: string) => unknown) => (): Promise<number> =>
      timed(() => {
        if (!sources.every(read)) throw new Error("A spec was not read.");
      });
    const figures = await medians(
      5,
      reading((source) => readPlainFrontmatter(source, 1)),
      reading((source) => parseYaml(source, "spec")),
    );
    return [
      { work: "the quick reader of plain frontmatter, 1,000 specs", against: "the YAML library", figures, target: 0.5 },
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

  first: firstStatus,
  status: statusAfterEdit,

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
    return [{ work: "the file-read hook", against: "`node -e 0`", figures, target: 2 }];
  },
};
