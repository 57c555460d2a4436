import type { ImportFact, Links } from "../../language.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";
import { argumentsOf, dottedName, stringValue } from "./literals.js";

const LOADERS = words("import require module.require require.resolve import.meta.resolve");
const MOCKERS =
  /^(?:(?:vi|vitest|jest)\.(?:mock|doMock|unmock|importActual|importMock|requireActual|requireMock|createMockFromModule|unstable_mockModule)|(?:t\.)?mock\.module)$/;
const OPAQUE_CALLS = words(`eval Function import.meta.glob import.meta.globEager import.meta.webpackContext
  require.context Bun.spawn Bun.spawnSync Bun.$ Deno.Command Deno.run process.dlopen`);
/** Modules whose purpose is to run other code. */
const OPAQUE_MODULES =
  /^(?:node:)?(?:child_process|cluster|vm|execa|cross-spawn|nano-spawn|tinyexec|zx|shelljs|node-pty|piscina|tinypool|workerpool|jiti|proxyquire|rewire|esmock|import-fresh|require-all|require-dir|@actions\/exec|@fastify\/autoload|@modelcontextprotocol\/sdk\/client\/stdio(?:\.js)?)(?:\/|$)/;

export function links(tree: SyntaxTree): Links {
  const imports: ImportFact[] = [];
  let opaque = false;
  const add = (specifier: string | undefined, offset: number, kind?: ImportFact["kind"], typeOnly = false): void => {
    if (specifier === undefined || (!typeOnly && OPAQUE_MODULES.test(specifier))) opaque = true;
    if (specifier !== undefined) imports.push({ specifier, line: tree.lineOf(offset), ...(kind && { kind }) });
  };

  for (const node of tree.nodes) {
    if (node.field === "source" && node.type === "string") {
      add(stringValue(node), node.parent?.start ?? 0, undefined, node.parent?.find("type") !== undefined);
    } else if (node.type.endsWith("identifier") && node.source[node.end - 1] === ")") {
      // An import type, which the parser was shown as a name.
      add(/["'](.*)["']/.exec(node.text)?.[1], node.start, undefined, true);
    } else if (node.type === "call_expression" || node.type === "new_expression") {
      const callee = dottedName(node.get("function") ?? node.get("constructor"));
      if (!callee) continue;
      const [first, second] = argumentsOf(node);
      if (LOADERS.has(callee)) add(stringValue(first), node.start);
      else if (MOCKERS.test(callee) && first?.type !== "call_expression") add(stringValue(first), node.start, "mock");
      else if (callee === "URL" && dottedName(second) === "import.meta.url") {
        add(stringValue(first), node.start, "file");
      } else if (isOpaqueCall(callee, node, first)) opaque = true;
    }
  }
  for (const comment of tree.comments) {
    const path = /^\/\/\/\s*<reference\s+path=["']([^"']+)/.exec(comment.text)?.[1];
    if (path) add(path, comment.start, "file");
  }
  if (tree.root.broken) {
    // The parser may have passed over an import, so take whatever looks like one.
    const known = new Set(imports.map((entry) => entry.specifier));
    for (const match of tree.text.matchAll(/\b(?:from|import|require)[ (]{0,3}["']([^"'\s]{1,300})["']/g)) {
      const comment = tree.comments[tree.commentBefore(match.index) + 1];
      if (!known.has(match[1] ?? "") && !(comment && comment.start <= match.index)) add(match[1], match.index);
    }
  }
  return { imports: imports.sort((a, b) => a.line - b.line), opaque };
}

function isOpaqueCall(callee: string, call: SyntaxNode, first: SyntaxNode | undefined): boolean {
  if (callee === "Worker" || callee === "SharedWorker") return dottedName(first?.get("constructor")) !== "URL";
  // Under any other name, calls of the result would go unnoticed.
  if (callee.endsWith("createRequire")) return call.parent?.get("name")?.text !== "require";
  return OPAQUE_CALLS.has(callee);
}
