import { stringify } from "yaml";

/** Any data as indented text, less the parts that only guide an agent. */
export function plain(data: object): string {
  const { next: _next, operations: _operations, ...rest } = data as Record<string, unknown>;
  return stringify(rest, { lineWidth: 0, aliasDuplicateObjects: false });
}
