// A model on loopback that follows a script. It speaks the four streaming APIs that the hosts use.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text as readAll } from "node:stream/consumers";

export interface ToolCall {
  name: string;
  input: object;
  /** Codex groups an MCP server's tools under one. */
  namespace?: string;
}

/** What the model says to one request: a tool call, or with nothing that it is done. */
export type Script = (request: string) => ToolCall | undefined;

const DONE = "Done.";
let calls = 0;

type Event = Record<string, unknown>;

function anthropic(call?: ToolCall): Event[] {
  const usage = { input_tokens: 1, output_tokens: 1 };
  const id = `toolu_${++calls}`;
  const block = call ? { type: "tool_use", id, name: call.name, input: {} } : { type: "text", text: "" };
  const delta = call
    ? { type: "input_json_delta", partial_json: JSON.stringify(call.input) }
    : { type: "text_delta", text: DONE };
  return [
    { type: "message_start", message: { id: `msg_${calls}`, role: "assistant", model: "stub", content: [], usage } },
    { type: "content_block_start", index: 0, content_block: block },
    { type: "content_block_delta", index: 0, delta },
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: call ? "tool_use" : "end_turn" }, usage },
    { type: "message_stop" },
  ];
}

function chatCompletions(call?: ToolCall): Event[] {
  const id = `call_${++calls}`;
  const chunk = (choice: object): Event => {
    return { id, object: "chat.completion.chunk", created: 1, model: "stub", choices: [{ index: 0, ...choice }] };
  };
  const called = call && { name: call.name, arguments: JSON.stringify(call.input) };
  const said = called ? { tool_calls: [{ index: 0, id, type: "function", function: called }] } : { content: DONE };
  return [
    chunk({ delta: { role: "assistant", ...said } }),
    chunk({ delta: {}, finish_reason: call ? "tool_calls" : "stop" }),
  ];
}

function responses(call?: ToolCall): Event[] {
  const id = `call_${++calls}`;
  const item = call
    ? {
        type: "function_call",
        call_id: id,
        name: call.name,
        namespace: call.namespace,
        arguments: JSON.stringify(call.input),
      }
    : { type: "message", role: "assistant", content: [{ type: "output_text", text: DONE }] };
  return [
    { type: "response.created", response: { id } },
    { type: "response.output_item.done", item },
    { type: "response.completed", response: { id } },
  ];
}

function gemini(call?: ToolCall): Event[] {
  const part = call ? { functionCall: { name: call.name, args: call.input } } : { text: DONE };
  return [{ candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }] }];
}

const APIS: [ending: string, reply: (call?: ToolCall) => Event[]][] = [
  ["/messages", anthropic],
  ["/chat/completions", chatCompletions],
  ["/responses", responses],
  [":streamGenerateContent", gemini],
];

export async function startModel(script: Script): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    const body = await readAll(request);
    const [, reply] = APIS.find(([ending]) => request.url?.split("?")[0]?.endsWith(ending)) ?? [];
    if (!reply) return void response.writeHead(404).end();
    response.writeHead(200, { "content-type": "text/event-stream" });
    for (const event of reply(script(body))) {
      response.write(`${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
    }
    response.end(reply === chatCompletions ? "data: [DONE]\n\n" : "");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => void server.close() };
}
