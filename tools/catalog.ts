import { readPackageFile } from "../src/disk/installation.js";

export interface ParameterSchema {
  type?: string | string[];
  description?: string;
  enum?: string[];
  items?: ParameterSchema;
  anyOf?: ParameterSchema[];
}

/** A tool as `tools/list` gives it. */
export interface ListedTool {
  name: string;
  description: string;
  inputSchema: { type: "object"; properties: Record<string, ParameterSchema>; required?: string[] };
  annotations: { readOnlyHint?: boolean; destructiveHint?: boolean; openWorldHint: boolean };
}

export interface CatalogEntry {
  listed: ListedTool;
  positionals: string[];
  operations?: Record<string, string>;
}

/** The build describes each tool here, so that the server and the CLI can list them without loading any. */
export function readCatalog(): CatalogEntry[] {
  return JSON.parse(readPackageFile("dist/catalog.json")) as CatalogEntry[];
}
