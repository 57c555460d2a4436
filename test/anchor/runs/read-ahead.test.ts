import { expect, it, vi } from "vitest";
import { readingAhead } from "../../../src/anchor/runs/read-ahead.js";
import { shardFor } from "../../../src/disk/cache/derived.js";
import { folder } from "../../support/folders.js";

it("parses a folder's tests and their imports during a run, and no other code", async () => {
  const root = folder({
    "cart/cart.test.js": 'import "./cart.js";',
    "cart/cart.js": 'import "../tax.js";',
    "cart/unused.js": "",
    "mail/mail.test.js": "",
    "tax.js": "",
  });
  const isParsed = (path) => shardFor(root, "facts", path).get(path) !== undefined;
  const run = vi.waitUntil(() => isParsed("tax.js") && "ended", { timeout: 100_000 });
  expect(await readingAhead(root, "cart", run)).toBe("ended");
  expect(["cart/unused.js", "mail/mail.test.js"].filter(isParsed)).toEqual([]);
  await expect(readingAhead(root, "gone", Promise.reject(new Error("no shell")))).rejects.toThrow("no shell");
});
