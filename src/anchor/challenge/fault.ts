import type { Survivor } from "../../../schemas/strengths.js";

/** A fault that is ready to be tried, written or generated. */
export interface Fault {
  /** How it is named, should it survive. */
  survivor: Survivor;
  /** Its file, with the fault in place. */
  text: string;
}
