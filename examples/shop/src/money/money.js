/** A share of an amount, in whole cents. */
export function percentOf(cents, percent) {
  return Math.round((cents * percent) / 100);
}
