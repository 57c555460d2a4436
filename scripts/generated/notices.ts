import { readdirSync } from "node:fs";
import { build } from "esbuild";
import { packageFile, readPackageFile } from "../../src/disk/installation.js";
import { bundleOptions } from "../bundle.js";
import { wasmFiles } from "../grammars.js";

/** The licence of everything that ends up in dist/. */
export async function thirdPartyNotices(): Promise<string> {
  const carriers = wasmFiles.map(({ carrier }) => `node_modules/${carrier}`);
  const packages = [...new Set([...(await bundledPackages()), ...carriers])].sort().map(packageNotice);
  const blocks = [
    "# Third-party notices",
    "<!-- Made by `npm run generate` from what the build bundles. -->",
    "`dist/` holds code from the projects below.",
    ...new Set(packages),
    grammarNotice(),
  ];
  return `${blocks.join("\n\n")}\n`;
}

async function bundledPackages(): Promise<string[]> {
  const { metafile } = await build({ ...bundleOptions, write: false });
  return Object.values(metafile.outputs)
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
}

function packageNotice(folder: string): string {
  const { name, version, license, author } = JSON.parse(readPackageFile(`${folder}/package.json`));
  const texts = readdirSync(packageFile(folder))
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .sort()
    .map((file) => fenced(readPackageFile(`${folder}/${file}`)));
  if (texts.length === 0 && !license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const credit = author ? `By ${(author.name ?? author).replace(/ [<(].*/, "")}. ` : "";
  const missing = `${credit}The package names its licence, ${license}, and ships no text of it.`;
  return [`## ${name} ${version}${license ? ` (${license})` : ""}`, texts.join("\n\n") || missing].join("\n\n");
}

function grammarNotice(): string {
  const ours = readPackageFile("LICENSE");
  const holders = wasmFiles.map(({ name, copyright }) => `${name}: Copyright (c) ${copyright}`);
  const terms = ours.slice(ours.indexOf("Permission is hereby granted"));
  return `## tree-sitter and its grammars, in dist/grammars/ (MIT)\n\n${fenced(`${holders.join("\n")}\n\n${terms}`)}`;
}

function fenced(text: string): string {
  return `\`\`\`\`text\n${text.replace(/[ \t\r]+$/gm, "").trim()}\n\`\`\`\``;
}
