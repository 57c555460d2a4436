import type { Severity } from "../../../schemas/config.js";

export interface Finding {
  rule: string;
  severity: Severity;
  path: string;
  line: number;
  message: string;
  fix: string;
}
