import { countTokens } from "gpt-tokenizer";
import { expect, test } from "vitest";
import { readBundle } from "../../src/install/bundle.js";
import { folder } from "../support/folders.js";
import { connect } from "../support/product.js";

const bundle = readBundle();

test("the orchestrator needs under 2,000 tokens of our text before it acts", async () => {
  const { client } = await connect(folder());
  const orchestrator = bundle.commands.find((command) => command.name === "aide").text;
  expect(orchestrator).not.toContain(".aide/docs/");
  expect(countTokens([orchestrator, bundle.stub, client.getInstructions()].join("\n"))).toBeLessThan(2000);
});

test.each(bundle.agents)("$name is at most 1,200 tokens, and states its job's four bounds", ({ text }) => {
  expect(countTokens(text)).toBeLessThanOrEqual(1200);
  for (const part of ["**Given:**", "## Steps", "**Leave alone:**", "**Return:**"]) expect(text).toContain(part);
});

test("what is always loaded totals under 1,000 tokens", () => {
  const prompts = [...bundle.commands, ...bundle.agents, ...bundle.skills];
  const lines = prompts.map(({ name, header }) => `${name}: ${header.description} ${header["argument-hint"] ?? ""}`);
  expect(countTokens([bundle.stub, ...lines].join("\n"))).toBeLessThan(1000);
});

test("init, upgrade and info take at most 2,200 bytes of the tool list", async () => {
  const { tools } = await (await connect(folder())).client.listTools();
  const ours = tools.filter((tool) => /^aide_(init|upgrade|info)$/.test(tool.name));
  expect(ours).toHaveLength(3);
  expect(JSON.stringify(ours).length).toBeLessThanOrEqual(2200);
});
