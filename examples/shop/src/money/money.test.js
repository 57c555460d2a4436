import assert from "node:assert/strict";
import { test } from "node:test";
import { percentOf } from "./money.js";

test("rounds half a cent up", () => {
  assert.equal(percentOf(25, 10), 3);
});

test("gives whole cents for any share", () => {
  for (let percent = 0; percent <= 100; percent++) assert.ok(Number.isInteger(percentOf(999, percent)));
});
