// Features that a distillation proposed, which wait for a person to accept them.
import { type Proposal, proposalsFile } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { appendRows, declareColumns } from "../hub-edit.js";
import { readHubFile } from "../hub-file.js";
import { changeHub, conceptFolder, someOf } from "../layout.js";
import { checkFeatureId } from "../names.js";
import { editMatrix } from "./create.js";
import { requireCanonical } from "./pack.js";

const ACCEPTED = "accepted_concept";

function proposalsPath(concept: string): string {
  return `${conceptFolder(concept)}/.last_proposals.json`;
}

export function openProposals(project: Project, concept: string): Proposal[] {
  return readHubFile(project, proposalsPath(concept), proposalsFile)?.value.proposals ?? [];
}

/** `fields` are the file's other keys. With no proposals there is no file. */
export async function saveProposals(
  project: Project,
  concept: string,
  fields: object,
  proposals: Proposal[],
): Promise<void> {
  const path = proposalsPath(concept);
  if (proposals.length === 0) return project.remove(path);
  const file = { schema: "ae.proposed_concepts.v1", concept, ...fields, proposals };
  await project.update(path, () => `${JSON.stringify(file, null, 2)}\n`);
}

export interface Accepted {
  concept: string;
  accepted_id: string;
  from_proposal: string;
}

export function acceptConcept(project: Project, concept: string, id: string, from_proposal: string): Promise<Accepted> {
  checkFeatureId(id);
  return changeHub(project, async () => {
    const pack = requireCanonical(project, { concept });
    const file = readHubFile(project, proposalsPath(concept), proposalsFile)?.value;
    const proposals = file?.proposals ?? [];
    const proposal = proposals.find(({ name }) => name === from_proposal);
    const taken = pack.byId.get(id);
    // The row is written before the proposal goes, so a kill between the two leaves both.
    const halfDone = taken?.cells.provenance === ACCEPTED && !taken.removed && taken.spec === proposal?.spec.trim();
    if (taken && !halfDone) {
      const message = `${concept} already has ${id}${taken.removed ? ", as a tombstone" : ""}.`;
      throw new Failure("id_collision", message, "Choose another id.");
    }
    if (!proposal) {
      const hint = `Its open proposals: ${someOf(proposals.map(({ name }) => name))}. distill makes them.`;
      throw new Failure("proposal_not_found", `${concept} has no open proposal named ${from_proposal}.`, hint);
    }
    if (!taken) {
      const row = { id, spec: proposal.spec, invariant: proposal.invariant ?? "", provenance: ACCEPTED };
      await editMatrix(project, pack, (document) => {
        appendRows(document, [row]);
        declareColumns(document, Object.keys(row));
      });
    }
    const others = proposals.filter((other) => other !== proposal);
    await saveProposals(project, concept, file ?? {}, others);
    return { concept, accepted_id: id, from_proposal };
  });
}
