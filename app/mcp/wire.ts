import { PassThrough } from "node:stream";
import {
  isJSONRPCErrorResponse,
  isJSONRPCNotification,
  isJSONRPCRequest,
  type JSONRPCMessage,
  type JSONRPCRequest,
  PROTOCOL_VERSION_META_KEY,
  ProtocolErrorCode,
  type RequestId,
  type Transport,
} from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";

/** Stdio that stays open until each request is answered. The SDK's own drops the calls under way when stdin ends. */
export class Wire implements Transport {
  onmessage?: Transport["onmessage"];
  onerror?: Transport["onerror"];
  onclose?: Transport["onclose"];

  private readonly input = new PassThrough();
  private readonly stdio = new StdioServerTransport(this.input, process.stdout);
  private readonly unanswered = new Map<RequestId, JSONRPCRequest>();
  private readonly ending = new AbortController();
  /** Aborts when the client can say no more. */
  readonly ended: AbortSignal = this.ending.signal;

  async start(): Promise<void> {
    this.stdio.onmessage = (message) => this.receive(message);
    this.stdio.onerror = (error) => this.onerror?.(error);
    this.stdio.onclose = () => {
      process.stdin.destroy();
      this.onclose?.();
    };
    await this.stdio.start();
    process.stdin.pipe(this.input, { end: false });
    // The last line may have no line end.
    const end = (): void => void this.input.write("\n", () => setImmediate(() => this.end()));
    process.stdin.once("end", end).once("error", end);
  }

  async send(message: JSONRPCMessage): Promise<void> {
    if ("method" in message || message.id === undefined) return this.stdio.send(message);
    try {
      await this.stdio.send(withOldCode(message, this.unanswered.get(message.id)));
    } finally {
      this.settle(message.id);
    }
  }

  close(): Promise<void> {
    return this.stdio.close();
  }

  private receive(message: JSONRPCMessage): void {
    // A subscription has no answer while the connection lasts.
    if (isJSONRPCRequest(message) && message.method !== "subscriptions/listen")
      this.unanswered.set(message.id, message);
    if (isJSONRPCNotification(message) && message.method === "notifications/cancelled") {
      this.settle(message.params?.requestId as RequestId);
    }
    this.onmessage?.(message);
  }

  private settle(id: RequestId): void {
    this.unanswered.delete(id);
    if (this.ended.aborted) this.end();
  }

  private end(): void {
    this.ending.abort();
    if (this.unanswered.size === 0) void this.close();
  }
}

/** Before 2026, an unknown resource had an error code of its own. The SDK gives the new one to every client. */
function withOldCode(answer: JSONRPCMessage, request: JSONRPCRequest | undefined): JSONRPCMessage {
  const isOldRead = request?.method === "resources/read" && !request.params?._meta?.[PROTOCOL_VERSION_META_KEY];
  if (!isOldRead || !isJSONRPCErrorResponse(answer) || !Object.hasOwn(answer.error.data ?? {}, "uri")) return answer;
  return { ...answer, error: { ...answer.error, code: ProtocolErrorCode.ResourceNotFound } };
}
