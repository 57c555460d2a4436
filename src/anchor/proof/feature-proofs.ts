import type { Proof } from "../../../schemas/lock.js";
import type { Project } from "../../disk/project.js";
import { featureKey, packSubjects } from "../promises/subject.js";
import { type AssessedPromise, assessPromises } from "./assess.js";

type ProofLookup = (
  artifact: string,
  canonical: string,
  featureId: string,
) => { proof: Proof; accepted?: string; detail?: string } | undefined;

/** The proof of every linked feature, for the hub's tiers. */
export async function featureProofs(project: Project): Promise<ProofLookup> {
  const proofs = new Map<string, Map<string, AssessedPromise | undefined>>();
  for (const subject of await packSubjects(project)) {
    const assessed = await assessPromises(project, subject);
    proofs.set(subject.name, new Map(subject.promises.map(({ key }, at) => [key, assessed[at]])));
  }
  return (artifact, canonical, id) => proofs.get(artifact)?.get(featureKey(canonical, id));
}
