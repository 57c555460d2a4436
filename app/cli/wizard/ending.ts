import type { Setup } from "../../../src/install/setup.js";

/** What to do once init is done. */
export function startHint({ hosts }: Setup): string {
  const [first, ...others] = hosts;
  const differing = others.filter((host) => host.start !== first?.start);
  const exceptions = differing.map(({ start, label }) => ` (${start} in ${label})`);
  return `Restart your agent, then run ${first?.start}${exceptions.join("")}.`;
}
