import { assessSpec } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { excerpt } from "../text/phrases.js";
import type { Work } from "./module-work.js";

export type Assessment = Awaited<ReturnType<typeof assessSpec>>;
export type Standing = Pick<Assessment["promises"][number], "id" | "accepted" | "detail"> & { proof: string };

/** How some outcomes stand. One that the spec lacks can never be proven. */
export async function standingOf(project: Project, { spec }: Work, ids: readonly string[]): Promise<Standing[]> {
  const promises = spec && ids.length > 0 ? (await assessSpec(project, spec)).promises : [];
  const byId = new Map(promises.map((promise) => [promise.id, promise]));
  return ids.map((id) => {
    const { proof = "not an outcome of the spec", accepted, detail } = byId.get(id) ?? {};
    return { id, proof, accepted, detail };
  });
}

export function describeStanding({ id, proof, detail }: Standing): string {
  const cause = proof === "stale" && detail ? ` (${excerpt(detail, 200).replace(/\.$/, "")})` : "";
  return `${id} is ${proof}${cause}`;
}

/** At most ten, for a message. The whole list goes in the error's details. */
export function someOf(names: readonly string[]): string {
  return names.slice(0, 10).join("; ") + (names.length > 10 ? `; and ${names.length - 10} more` : "");
}
