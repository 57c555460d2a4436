import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterAll } from "vitest";

// Each test file gets its own temporary and cache folders, and no setting of the person who runs it.
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "intentree-")));
process.env.INTENTREE_TEST_SCRATCH = scratch;
process.env.XDG_CACHE_HOME = join(scratch, "cache");
// Only what V8 compiled of the product is shared, since each test file would compile the same.
const compiled = fileURLToPath(new URL("../../node_modules/.cache/intentree", import.meta.url));
for (const path of [compiled, join(scratch, "cache/intentree")]) mkdirSync(path, { recursive: true });
symlinkSync(compiled, join(scratch, "cache/intentree/code"), "junction");
process.env.NO_COLOR = "1";
for (const name of Object.keys(process.env)) {
  if (/^(GIT_|CLAUDE_(PROJECT_DIR|PLUGIN_ROOT)$|AI_AGENT$|AIDE_BRAIN_PATH$|FORCE_COLOR$)/.test(name))
    delete process.env[name];
}
// Node parses these at every start, and the tests start thousands of processes that use no TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

fc.configureGlobal({ seed: 20_261_221 });

afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
