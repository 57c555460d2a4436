import { percentOf } from "../money/money.js";

/** What the shopper pays, in cents. A coupon is `{ cents }` or `{ percent }`. */
export function total(lines, coupon = {}) {
  const sum = lines.reduce((all, line) => all + line.cents * line.quantity, 0);
  const discount = coupon.cents ?? percentOf(sum, coupon.percent ?? 0);
  return Math.max(sum - discount, 0);
}
