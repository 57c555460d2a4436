// The MCP entries that a project's hosts need.
import type { ServerFile } from "./hosts/host.js";
import { entryFor } from "./launch.js";
import { SERVER_KEY, type ServerEntry } from "./regions/server-entry.js";
import type { Setup } from "./setup.js";

export interface Server extends Pick<ServerFile, "path" | "format"> {
  /** The host's id, with its edition where it has several: `copilot-cli`. */
  id: string;
  host: string;
  label: string;
  entry: ServerEntry;
}

/** An MCP entry, for an agent that merges it into the host's settings itself. */
export interface Prescription {
  key: string;
  entry: Record<string, unknown>;
}

export function serversOf({ project, hosts, launch }: Setup): Server[] {
  const willExist = (path: string): boolean =>
    !!project.stat(path) || hosts.some((host) => host.servers.some((file) => file.path === path));
  return hosts.flatMap((host) =>
    host.servers.map(({ path, givesWayTo, edition, format, startsIn }) => ({
      id: edition ? `${host.id}-${edition.toLowerCase()}` : host.id,
      host: host.id,
      label: edition ? `${host.label} ${edition}` : host.label,
      path: givesWayTo && willExist(givesWayTo) ? givesWayTo : path,
      format,
      entry: entryFor(launch, startsIn),
    })),
  );
}

export function prescriptionFor({ format, entry }: Server): Prescription {
  return { key: SERVER_KEY, entry: format.spell(entry) };
}
