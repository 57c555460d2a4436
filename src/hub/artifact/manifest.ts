// What a package's manifest and licence file say of it.
import { parse as parseJsonc } from "jsonc-parser";
import { SaxesParser } from "saxes";
import { parse as parseToml } from "smol-toml";
import type { Project } from "../../disk/project.js";
import { MEGABYTE } from "../../disk/reader.js";
import { attempt } from "../../text/failure.js";
import { childOf, nameOf, parentOf } from "../../text/paths.js";
import { parseYaml } from "../../text/yaml.js";

export interface PackageFacts {
  name?: string;
  version?: string;
  description?: string;
  license?: { spdx: string; detected_from: string };
  authors: { name: string; detected_from: string }[];
  /** Why the manifest could not be read. */
  fault?: string;
}

type Table = Record<string, unknown>;

const table = (value: unknown): Table => (typeof value === "object" && value !== null ? (value as Table) : {});
const words = (value: unknown): string | undefined => (typeof value === "string" && value.trim()) || undefined;

const READERS: Record<string, (text: string, path: string) => unknown> = {
  "package.json": (text) => parseJsonc(text),
  "pubspec.yaml": (text, path) => parseYaml(text, path).value,
  "Cargo.toml": (text) => parseToml(text).package,
  "pyproject.toml": (text) => {
    const { project, tool } = parseToml(text);
    return project ?? table(tool).poetry;
  },
  "pom.xml": readPom,
  // The last part of the module's path, before any major version.
  "go.mod": (text) => ({ name: nameOf(/^module[ \t]+"?([^\s"]+)/m.exec(text)?.[1]?.replace(/\/v\d+$/, "") ?? "") }),
  "Package.swift": (text) => ({ name: /Package\(\s*name:\s*"([^"]+)"/.exec(text)?.[1] }),
  "settings.gradle": readGradleSettings,
  "settings.gradle.kts": readGradleSettings,
};

const LICENCE_PHRASES: [spdx: string, phrase: RegExp][] = [
  ["Apache-2.0", /Apache License,? Version 2\.0/i],
  ["MPL-2.0", /Mozilla Public License,? (Version|v\.) 2\.0/i],
  ["AGPL-3.0", /GNU AFFERO GENERAL PUBLIC LICENSE Version 3/],
  ["LGPL-3.0", /GNU LESSER GENERAL PUBLIC LICENSE Version 3/],
  ["GPL-3.0", /GNU GENERAL PUBLIC LICENSE Version 3/],
  ["GPL-2.0", /GNU GENERAL PUBLIC LICENSE Version 2/],
  ["MIT", /MIT License|Permission is hereby granted, free of charge, to any person obtaining a copy/i],
  ["BSD-3-Clause", /Neither the name of/i],
  ["BSD-2-Clause", /Redistributions in binary form must reproduce/i],
  ["ISC", /ISC License/i],
];

export function packageFacts(project: Project, manifest: string): PackageFacts {
  const { files } = project.list(parentOf(manifest));
  const settings = files.find((path) => nameOf(path).startsWith("settings.gradle"));
  const path = (nameOf(manifest).startsWith("build.gradle") && settings) || manifest;
  let fields: Table = {};
  let fault: string | undefined;
  try {
    fields = table(READERS[nameOf(path)]?.(project.readText(path, MEGABYTE), path));
  } catch (error) {
    fault = `${path} cannot be read, so the folder names the package: ${(error as Error).message.split("\n")[0]}`;
  }
  const detected_from = nameOf(path);
  const spdx = words(fields.license) ?? words(table(fields.license).text);
  const authors = [fields.authors ?? fields.author ?? []].flat().flatMap((author) => {
    const name = (words(author) ?? words(table(author).name))?.split(/[<(]/)[0]?.trim();
    return name ? [{ name, detected_from }] : [];
  });
  const license = spdx && spdx.length < 80 ? { spdx, detected_from } : guessLicence(project, parentOf(path), files);
  const [name, version, description] = [fields.name, fields.version, fields.description].map(words);
  return { name, version, description, license, authors, fault };
}

function guessLicence(project: Project, folder: string, files: readonly string[]): PackageFacts["license"] {
  const name = files.map(nameOf).find((file) => /^(licen[sc]e|copying)(\.(md|txt))?$/i.test(file));
  const text = name && attempt(() => project.readText(childOf(folder, name), MEGABYTE));
  if (!name || typeof text !== "string") return undefined;
  const opening = text.slice(0, 3000).replace(/\s+/g, " ");
  const spdx = LICENCE_PHRASES.find(([, phrase]) => phrase.test(opening))?.[0];
  return spdx ? { spdx, detected_from: name } : undefined;
}

function readGradleSettings(text: string): Table {
  return { name: /rootProject\.name\s*=\s*["']([^"']+)/.exec(text)?.[1] };
}

/** Only the project's own children count: a parent and each dependency have an `artifactId` too. */
function readPom(text: string): Table {
  const fields: Table = {};
  const open: string[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", (tag) => open.push(tag.name));
  parser.on("closetag", () => open.pop());
  parser.on("text", (value) => {
    if (open.length === 2) fields[open[1] ?? ""] = value;
  });
  parser.write(text).close();
  return { name: fields.artifactId, version: fields.version, description: fields.description };
}
