// A file's shape, less what only its function bodies can see: its imports, and its private functions and types.

import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { Groups } from "../text/groups.js";
import { shortHash } from "../text/hash.js";
import { commandOptions } from "./command-options.js";
import type { FileFacts } from "./facts.js";
import type { Declaration, Language } from "./language.js";
import { languageOf } from "./languages.js";
import { type Format, fingerprint } from "./syntax/fingerprint.js";
import { parseFile } from "./syntax/parser.js";
import type { SyntaxNode, SyntaxTree } from "./syntax/tree.js";
import { isImport } from "./test-code/bindings.js";

/** Variables are left in: a private table is often where options, routes or defaults are listed. */
const HIDEABLE = new Set(["function", "method", "arrow", "interface", "type-alias"]);

/** It changes with any export, signature, constant or option, and not when a helper is split off a function. */
export async function surfaceOf(project: Project, path: string, facts: FileFacts): Promise<string> {
  const language = languageOf(path);
  // Facts have a text only where the file could be read and parsed.
  if (!language || facts.text === undefined) return facts.shape;
  return project.deriveAsync("surface", path, async (bytes) => {
    const tree = await parseFile(path, language.id, decodeText(bytes, path), language.masks);
    if (!tree || tree.root.broken) return facts.shape;
    const hidden = hiddenNodes(language, tree, path);
    const format: Format = {
      ...language.format,
      respell: (node) => (hidden.has(node) ? [] : language.format.respell(node, tree)),
      isBody: (node) => !hidden.has(node) && language.format.isBody(node),
    };
    return shortHash([fingerprint(tree, format, new Set()).shape, ...commandOptions(tree)].join("\0"));
  });
}

function hiddenNodes(language: Language, tree: SyntaxTree, path: string): Set<SyntaxNode> {
  const imports = tree.root.children.filter((node) => isImport(node) && !language.importStyle?.passesOn?.(node, path));
  const unseen = language
    .declarations(tree)
    .filter((each) => !each.exported && HIDEABLE.has(each.kind) && !isRegistered(each));
  const hidden = new Set([...imports, ...unseen.flatMap(({ nodes }) => nodes)]);

  // What the rest names outside a body is part of the surface: the type of a parameter, a member of an exported table.
  const byName = new Groups<string, Declaration>();
  for (const each of unseen) byName.add(each.name, each);
  const pending = [tree.root];
  for (const node of pending) {
    if (hidden.has(node) || language.format.isBody(node)) continue;
    for (const child of node.children) pending.push(child);
    const named = node.children.length === 0 ? byName.get(node.text) : undefined;
    for (const shown of named?.flatMap(({ nodes }) => nodes) ?? []) if (hidden.delete(shown)) pending.push(shown);
  }
  return hidden;
}

/** A decorator can hand a private function to a framework, as a route or a command. */
function isRegistered({ nodes }: Declaration): boolean {
  return /^(?:@|#\[(?!test\]))/.test(nodes[0]?.text ?? "");
}
