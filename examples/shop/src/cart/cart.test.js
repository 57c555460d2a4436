import assert from "node:assert/strict";
import { test } from "node:test";
import { total } from "./cart.js";

const lines = [
  { cents: 250, quantity: 2 },
  { cents: 500, quantity: 1 },
];

test("sums price times quantity", () => {
  assert.equal(total(lines), 1000);
});

test("takes off a coupon's share or amount", () => {
  assert.equal(total(lines, { percent: 10 }), 900);
  assert.equal(total(lines, { cents: 300 }), 700);
});

test("never goes below zero", () => {
  assert.equal(total(lines, { cents: 5000 }), 0);
});
