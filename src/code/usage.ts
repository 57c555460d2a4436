// Which names some of a file's tests use. Only files of tests are asked, so this is kept apart from every file's facts.

import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { attempted, Failure } from "../text/failure.js";
import { Groups } from "../text/groups.js";
import { detach } from "./facts.js";
import type { Language, Taken } from "./language.js";
import { languageOf } from "./languages.js";
import { parse } from "./syntax/parser.js";
import type { SyntaxNode, SyntaxTree } from "./syntax/tree.js";
import { isImport } from "./test-code/bindings.js";
import { isTestFile, isTestSupport } from "./test-files.js";

export interface Usage {
  /** Identifiers. Comments, strings and import statements hold none. */
  names: ReadonlySet<string>;
  /** Whether a name is used by the file's other tests, and by none of these. */
  isOthers(name: string): boolean;
  /** Whether a line is part of these tests, or of what they use. */
  reaches(line: number): boolean;
  /** What the file takes from each module, where its language lists that. */
  taken: readonly Taken[];
}

type Lines = [first: number, last: number];

/** One test, or a statement between tests. */
interface Part {
  lines: Lines;
  /** It serves the tests on these lines: its own, or those of the suite that it stands in. */
  scope: Lines;
  /** It serves a test only if the test uses one of these. */
  declares?: string[];
  names: string[];
}

interface Parts {
  parts: Part[];
  taken: Taken[];
}

const NO_PARTS: Parts = { parts: [], taken: [] };

/**
 * What the tests that start on some lines use: their own code, the set-up of the suites around them, and the file's
 * declarations that these name. With no lines, what the whole file uses.
 */
export async function usageOf(project: Project, path: string, tests?: readonly number[]): Promise<Usage> {
  const { parts, taken } = await partsIfReadable(project, path);
  const holds = ([first, last]: Lines, line: number): boolean => first <= line && line <= last;
  const waiting = new Set(parts.filter(({ scope }) => tests?.some((line) => holds(scope, line)) ?? true));
  const reached: Part[] = [];
  const names = new Set<string>();
  for (let before = -1; before < reached.length; ) {
    before = reached.length;
    for (const part of waiting) {
      if (tests && part.declares?.every((name) => !names.has(name))) continue;
      waiting.delete(part);
      reached.push(part);
      for (const name of part.names) names.add(name);
    }
  }
  const everyones = new Set(parts.flatMap((part) => part.names));
  return {
    names,
    isOthers: (name) => everyones.has(name) && !names.has(name),
    reaches: (line) => !tests || reached.some((part) => holds(part.lines, line)),
    taken,
  };
}

async function partsIfReadable(project: Project, path: string): Promise<Parts> {
  const language = languageOf(path);
  if (!language) return NO_PARTS;
  const read = await attempted(
    project.deriveAsync("usage", path, async (bytes) => {
      const tree = await parse(language.id, decodeText(bytes, path), language.masks);
      if (!tree) return NO_PARTS;
      // What a source file declares beside its tests is the code itself, and no helper of theirs.
      const isSource = language.testsInSource && !isTestFile(path) && !isTestSupport(path);
      const parts = partsOf(language, tree).filter((part) => !(isSource && part.declares));
      return detach({ parts, taken: language.importStyle?.taken?.(tree) ?? [] });
    }),
  );
  return read instanceof Failure ? NO_PARTS : read;
}

function partsOf(language: Language, tree: SyntaxTree): Part[] {
  const starts = language.tests(tree).tests.map((test) => test.line);
  const declared = new Groups<SyntaxNode, string>();
  for (const { name, parent, nodes } of language.declarations(tree)) {
    for (const node of parent ? [] : nodes) declared.add(node, name);
  }
  const linesOf = (node: SyntaxNode): Lines => [
    tree.lineOf(node.start),
    tree.lineOf(Math.max(node.start, node.end - 1)),
  ];

  const parts: Part[] = [];
  const suites = [{ node: tree.root, starts }];
  for (const suite of suites) {
    for (const node of suite.node.children.filter((child) => child.named)) {
      const lines = linesOf(node);
      const own = suite.starts.filter((line) => lines[0] <= line && line <= lines[1]);
      if (own.length > 1 && node.children.length > 0) {
        suites.push({ node, starts: own });
        continue;
      }
      const { names, aliases } = namesIn(node);
      const scope = own.length > 0 ? lines : linesOf(suite.node);
      parts.push({ lines, scope, declares: own.length > 0 ? undefined : declared.get(node), names });
      for (const alias of aliases) parts.push({ lines, scope, ...alias });
    }
  }
  return parts;
}

/** An import uses no name. One under another name is used when that name is. */
function namesIn(top: SyntaxNode): { names: string[]; aliases: Pick<Part, "declares" | "names">[] } {
  const names = new Set<string>();
  const aliases: Pick<Part, "declares" | "names">[] = [];
  const pending = [{ node: top, imports: false }];
  for (const { node, imports } of pending) {
    const isName = node.children.length === 0 && node.type.endsWith("identifier");
    const isBound = node.field === "name" && /^(?:variable_declarator|mod_item)$/.test(node.parent?.type ?? "");
    if (isName && !imports && !isBound) names.add(node.text);
    if (imports && node.field === "alias" && node.parent?.parts[0])
      aliases.push({ declares: [node.text], names: node.parent.parts[0].text.split(/\W+/) });
    for (const child of node.children) pending.push({ node: child, imports: imports || isImport(node) });
  }
  return { names: [...names], aliases };
}
