// How the client's roots are learnt, in each generation of the protocol.
import {
  CLIENT_CAPABILITIES_META_KEY,
  type ClientCapabilities,
  type InputRequiredResult,
  inputRequired,
  inputResponse,
  type Server,
  type ServerContext,
} from "@modelcontextprotocol/server";

/** The URIs of the client's roots, or the result that asks for them. */
export type RootsOf = (context: ServerContext) => Promise<string[] | InputRequiredResult>;

const TIMEOUT_MS = 3000;
const ASKED = "roots";

/** Before 2026, the server sends a request: on first need, and again after the client says that they changed. */
export function rootsByRequest(server: Server, ended: AbortSignal): RootsOf {
  let roots: Promise<string[]> | undefined;
  server.setNotificationHandler("notifications/roots/list_changed", () => {
    roots = undefined;
  });
  return async () => {
    if (!server.getClientCapabilities()?.roots) return [];
    roots ??= server.listRoots(undefined, { timeout: TIMEOUT_MS, signal: ended }).then(
      (answer) => answer.roots.map((root) => root.uri),
      () => [],
    );
    return roots;
  };
}

/** Since 2026-07-28, the call is sent back with a question, and comes again with the answer. It is asked only once. */
export const rootsByRetry: RootsOf = async ({ mcpReq }) => {
  const answer = inputResponse(mcpReq.inputResponses, ASKED);
  if (answer.kind === "roots") return answer.roots.flatMap((root) => (typeof root?.uri === "string" ? root.uri : []));
  const envelope = mcpReq.envelope as Record<string, ClientCapabilities | undefined> | undefined;
  if (!envelope?.[CLIENT_CAPABILITIES_META_KEY]?.roots || mcpReq.requestState() === ASKED) return [];
  return inputRequired({ inputRequests: { [ASKED]: inputRequired.listRoots() }, requestState: ASKED });
};
