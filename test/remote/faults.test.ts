import { execFileSync } from "node:child_process";
import fs, { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { syncBuiltinESMExports } from "node:module";
import { delimiter, join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { splitCredentials } from "../../src/git/url.js";
import { ageLocks } from "../faults/processes.js";
import { canonicalPack } from "../hub/fixtures.js";
import { folder, git, repository, snapshot, write } from "../support/folders.js";
import { guides } from "../use/guides.js";
import { bare, features, GUIDE, MATRIX, PACK, sharer, sharerAt } from "./sharing.js";

const concept = "cart";
const libraryId = "python_pay";
const onPosix = test.skipIf(process.platform === "win32");

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  syncBuiltinESMExports();
});

onPosix("wherever a pull stops, its items are all old or all new, and the next pull completes it", async () => {
  const remote = folder({ ...canonicalPack(concept, features), [`${PACK}/index.md`]: "Old.\n" });
  const { root, pull } = sharer(remote);
  await pull({ concept });
  const before = snapshot(root);
  fs.rmSync(join(remote, PACK, "index.md"));
  write(remote, canonicalPack(concept, [], { version: 2 }));

  // What is on the disk before a change is what a kill at that moment would leave.
  const moments = [];
  for (const name of ["renameSync", "rmSync"]) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((...words) => {
      if (name === "renameSync" || existsSync(words[0])) {
        moments.push(folder());
        cpSync(root, moments.at(-1), { recursive: true, verbatimSymlinks: true });
      }
      return real(...words);
    });
  }
  syncBuiltinESMExports();
  await pull();
  vi.restoreAllMocks();
  syncBuiltinESMExports();

  const after = snapshot(root);
  const seen = new Set();
  for (const left of moments) {
    const paths = Object.keys({ ...before, ...after }).filter((path) => existsSync(join(left, path)));
    const state = Object.fromEntries(paths.map((path) => [path, readFileSync(join(left, path), "latin1")]));
    expect([before, after]).toContainEqual(state);
    seen.add(state[MATRIX]);
    ageLocks(left);
    await sharerAt(left).pull();
    expect(snapshot(left)).toEqual(after);
  }
  expect(seen.size).toBe(2);
});

describe("a hostile remote writes nothing outside its item", () => {
  const own = [".ae_hub/hub.lock", ".ae_hub/hub.yaml"];

  test("as a repository, with links, `..` and an oversized file in its tree", async () => {
    const remote = bare();
    const run = (input, ...words) => execFileSync("git", words, { cwd: remote, input, encoding: "utf8" }).trim();
    const blob = (text, mode = "100644") => `${mode} blob ${run(text, "hash-object", "-w", "--stdin")}`;
    const tree = (entries) =>
      `040000 tree ${run(
        Object.entries(entries)
          .map(([name, entry]) => `${entry}\t${name}\n`)
          .join(""),
        "mktree",
      )}`;
    const text = blob("# Use\n");
    const stray = tree({ "ae_use.md": text });
    const library = tree({
      "ae_use.md": text,
      "ae_install.md": blob("../../../secret", "120000"),
      "..": stray,
      "hub.yaml": text,
    });
    const registry = tree({
      python_pay: library,
      python_big: tree({ "ae_use.md": blob("x".repeat(2_100_000)), "README.md": text }),
      "..": tree({ "..": stray }),
      "a\\..": stray,
      python_link: blob("..", "120000"),
    });
    git(remote, "update-ref", "HEAD", git(remote, "commit-tree", "-m", "odd", tree({ ae_use: registry }).slice(12)));

    const scratch = folder();
    vi.stubEnv("TMPDIR", scratch);
    const { root, pull } = sharer(remote);
    expect(await pull({ libraryId })).toMatchObject({
      available: [{ name: "python_big" }],
      warnings: [expect.stringContaining("ae_install.md")],
    });
    expect(await pull({ libraryId: "python_big" })).toMatchObject({
      code: "hub_pull_failed",
      message: expect.stringContaining("over the limit"),
    });
    for (const request of [{ libraryId: "../x" }, { concept: "../x" }])
      expect((await pull(request)).code).toBe("validation_error");
    expect(Object.keys(snapshot(root))).toEqual([`${GUIDE}/ae_use.md`, ...own]);
    expect(fs.readdirSync(scratch)).toEqual([]);
  });

  onPosix("as a folder, whose links are neither read nor written through", async () => {
    const remote = folder({ [`${GUIDE}/ae_use.md`]: "# Use\n", "secret.md": "secret\n", "elsewhere/keep": "" });
    symlinkSync(join(remote, "secret.md"), join(remote, GUIDE, "README.md"));
    symlinkSync(join(remote, "elsewhere"), join(remote, ".ae_hub/canonical"));
    const { root, pull, push } = sharer(remote);
    await pull({ libraryId });
    expect(Object.keys(snapshot(root))).toEqual([`${GUIDE}/ae_use.md`, ...own]);

    const before = snapshot(remote);
    write(root, { ...canonicalPack(concept, features), ...guides(GUIDE), [`${GUIDE}/README.md`]: "Ours.\n" });
    for (const request of [{ concept }, { libraryId }]) expect((await push(request)).code).toBe("hub_push_failed");
    expect(snapshot(remote)).toEqual(before);
  });

  test("and a URL in a project's files starts no program", async () => {
    const mark = join(folder(), "ran");
    const { pull } = sharer("origin", { ".ae_hub/hub.yaml": `remotes:\n  origin: { url: "ext::touch ${mark}" }\n` });
    vi.stubEnv("GIT_CONFIG_PARAMETERS", "'protocol.ext.allow=always'");
    expect([(await pull()).code, existsSync(mark)]).toEqual(["hub_pull_failed", false]);
  });
});

describe("credentials in a URL", () => {
  test("reach the server, and neither the lock, the answer nor git's own store", async () => {
    const remote = repository(canonicalPack(concept, features));
    git(remote, "update-server-info");
    const server = createServer((request, response) => {
      const path = join(remote, ".git", request.url.split("?")[0].replace("/hub.git", ""));
      if (request.headers.authorization !== `Basic ${btoa("someone:s3cr@t")}`)
        response.writeHead(401, { "WWW-Authenticate": "Basic" }).end();
      else fs.readFile(path, (error, bytes) => response.writeHead(error ? 404 : 200).end(bytes));
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const place = `127.0.0.1:${server.address().port}/hub.git`;
    const home = folder({ ".gitconfig": "[credential]\n\thelper = store\n" });
    for (const [name, value] of Object.entries({ HOME: home, no_proxy: "127.0.0.1" })) vi.stubEnv(name, value);
    const { root, pull, push } = sharer(`http://someone:s3cr%40t@${place}`);
    const answers = [await pull({ concept })];
    write(root, { [`${PACK}/index.md`]: "New.\n" });
    answers.push(await push({ concept }), await pull({ remote: `http://someone:wr0ng@${place}` }));
    server.close();
    expect(answers).toMatchObject([
      { origin: `http://${place}` },
      { code: "hub_push_failed" },
      { code: "hub_pull_failed" },
    ]);
    expect(JSON.stringify([answers, snapshot(root), snapshot(home)])).not.toMatch(/someone|s3cr|wr0ng/);
  });

  onPosix("are taken out of whatever git says", async () => {
    const bin = folder({ git: '#!/bin/sh\necho "fatal: $* and again t0ken" >&2\nexit 128\n' });
    fs.chmodSync(join(bin, "git"), 0o755);
    vi.stubEnv("PATH", `${bin}${delimiter}${process.env.PATH}`);
    const { message } = await sharer("https://t0ken@localhost/hub.git").pull();
    expect(message).toMatch(/https:\/\/localhost\/hub.git .* and again \*\*\*$/);
  });

  test("are found whatever they hold, and an ssh account is kept", () => {
    const password = fc.string({ unit: fc.constantFrom(..."aZ@/:#?%$& ") }).map((text) => `pw${text}`);
    fc.assert(
      fc.property(
        password,
        (text) => splitCredentials(`https://me:${text}@localhost/a.git`).bare === "https://localhost/a.git",
      ),
    );
    const plain = ["git@localhost:a/b.git", "ssh://git@localhost:22/a", "http://127.0.0.1:80/@a/b@v1", "file:///a@b"];
    expect(plain.map((url) => splitCredentials(url).bare)).toEqual(plain);
    expect(
      ["ssh://git:pw@localhost/a", "http://localhost/a?token=pw"].map((url) => splitCredentials(url).bare),
    ).toEqual(["ssh://git@localhost/a", "http://localhost/a"]);
  });
});
