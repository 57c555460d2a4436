// The bundle's commands as prompts, and its docs, agents and skills as resources, for hosts that have none installed.
import { ProtocolError, ProtocolErrorCode, ResourceNotFoundError, type Server } from "@modelcontextprotocol/server";
import type { Bundle, Prompt } from "../../src/install/bundle.js";

const MARKDOWN = "text/markdown";

const WITHOUT_FILES =
  "If an agent, skill or doc named here is not installed, read it from this server's resources: " +
  "aide://agents/<name>, aide://skills/<name>, aide://docs/<name>.";

export function serveBundle(server: Server): void {
  server.setRequestHandler("prompts/list", async () => ({
    prompts: (await load()).commands.map((command) => ({
      name: promptName(command),
      description: command.header.description,
      arguments: [{ name: "request", description: command.header["argument-hint"], required: false }],
    })),
  }));

  server.setRequestHandler("prompts/get", async ({ params }) => {
    const command = (await load()).commands.find((each) => promptName(each) === params.name);
    if (!command) throw new ProtocolError(ProtocolErrorCode.InvalidParams, `There is no prompt named ${params.name}.`);
    const body = command.body.replaceAll("$ARGUMENTS", () => params.arguments?.request || "none was given.");
    const content = { type: "text" as const, text: `${body}\n${WITHOUT_FILES}\n` };
    return { description: command.header.description, messages: [{ role: "user" as const, content }] };
  });

  server.setRequestHandler("resources/list", async () => ({
    resources: resourcesOf(await load()).map(({ text: _, ...listed }) => ({ ...listed, mimeType: MARKDOWN })),
  }));

  server.setRequestHandler("resources/templates/list", () => ({ resourceTemplates: [] }));

  server.setRequestHandler("resources/read", async ({ params: { uri } }) => {
    const resource = resourcesOf(await load()).find((each) => each.uri === uri);
    if (!resource) throw new ResourceNotFoundError(uri, `There is no resource at ${uri}.`);
    return { contents: [{ uri, mimeType: MARKDOWN, text: resource.text }] };
  });
}

/** Loaded on need, to keep YAML out of the server's start. */
async function load(): Promise<Bundle> {
  return (await import("../../src/install/bundle.js")).readBundle();
}

/** Hosts put the server's name before a prompt's, so `aide/spec` is just `spec`. */
function promptName(command: Prompt): string {
  return command.name.replace(/^aide\//, "");
}

function resourcesOf(bundle: Bundle): { uri: string; name: string; description?: string; text: string }[] {
  const docs = bundle.docs.map(({ name, text }) => {
    return { uri: `aide://docs/${name}`, name, description: /^# (.*)/.exec(text)?.[1], text };
  });
  const prompts = (["agents", "skills"] as const).flatMap((kind) =>
    bundle[kind].map(({ name, header, body }) => {
      return { uri: `aide://${kind}/${name}`, name, description: header.description, text: body };
    }),
  );
  return [...docs, ...prompts];
}
