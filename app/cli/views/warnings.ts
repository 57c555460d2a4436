import { paint } from "../terminal.js";

export function warningLines(warnings: readonly string[] = []): string[] {
  return warnings.map((warning) => `${paint.yellow("warning")} ${warning}`);
}
