// Works out what every block should hold once all the others are up to date, so that one run settles a chain.

import type { ErrorCode } from "../../../schemas/errors.js";
import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { Groups } from "../../text/groups.js";
import { foldersDownTo, joinPath, parentOf, relativeTo } from "../../text/paths.js";
import { SPEC_LIMIT } from "../files.js";
import type { Problem } from "../rules/rule.js";
import { type Block, flatten, isCopy, parseBlocks } from "./blocks.js";
import { belongsToAnotherTool, canHoldDirectives, type Document, targetPath } from "./documents.js";
import { filled, shared } from "./fill.js";

const MAX_CHAIN = 200;

/** A reason that a block cannot be brought up to date, at the line that has to change. */
export class Fault extends Error {
  constructor(
    readonly path: string,
    readonly problem: Problem,
    readonly code: ErrorCode = "transclusion_error",
  ) {
    super(problem.message);
  }
}

export interface Place {
  document: Document;
  block: Block;
}

export class Resolver {
  /** The blocks that export to each path. */
  readonly exports = new Groups<string, Place>();
  private readonly sources = new Groups<string, Place>();
  private readonly documents = new Map<string, Document>();
  private readonly known = new Map<Block | Document, string | Fault>();
  private readonly underWay = new Map<Block | Document, string>();

  /** `documents` are all those of the project: a name or an exported file can come from any of them. */
  constructor(
    private readonly project: Project,
    documents: Document[],
  ) {
    for (const document of documents) {
      this.documents.set(document.path, document);
      for (const block of flatten(document.blocks)) {
        if (isCopy(block)) continue;
        const isSource = block.action === "source";
        const key = isSource ? block.target : attempt(() => targetPath(project, document.path, block.target));
        if (key instanceof Failure) continue;
        const index = isSource ? this.sources : this.exports;
        index.add(key, { document, block });
      }
    }
  }

  /** A document's whole text, up to date. */
  settled(document: Document): string {
    return this.remember(document, document, undefined, () => {
      const text = this.spliced(document, document.blocks, 0, document.text.length);
      if (text !== document.text) this.checkStructure(document, text);
      return text;
    });
  }

  /** For an `import` or `include`, all between its markers. For a `source` or `export`, the text that it shares. */
  textOf({ document, block }: Place): string {
    return this.remember(block, document, block, () => {
      if (block.action === "import") return filled(document.text, block, this.imported(document, block));
      if (block.action === "include") return filled(document.text, block, this.textOf(this.source(block.target)));
      const text = shared(block, this.spliced(document, block.children, block.from, block.to));
      if (block.action === "source") this.source(block.target);
      else this.checkExport(document, block, text);
      return text;
    });
  }

  private imported(document: Document, block: Block): string {
    const path = targetPath(this.project, document.path, block.target);
    const [exporter] = this.exports.get(path) ?? [];
    if (exporter) return this.textOf(exporter);
    const other = this.documents.get(path);
    if (other) return this.settled(other);
    if (this.project.stat(path)) return this.project.readText(path, SPEC_LIMIT);

    const fromRoot = joinPath(block.target);
    const hint = this.project.isFile(fromRoot)
      ? `A path starts from the file that holds it: write "${relativeTo(parentOf(document.path), fromRoot)}".`
      : "Point the import at the file's present path, or remove the block.";
    throw new Failure("not_found", `${path} does not exist, so it cannot be imported.`, hint);
  }

  private source(name: string): Place {
    const [first, second] = this.sources.get(name) ?? [];
    if (!first) throw refusal(`No block has source="${name}".`, "Correct the name, or mark the block to share.");
    if (second) throw refusal(`source="${name}" is given at ${both(first, second)}.`, "Rename one of them.");
    return first;
  }

  private checkExport(document: Document, block: Block, text: string): void {
    const path = targetPath(this.project, document.path, block.target);
    const [first, second] = this.exports.get(path) ?? [];
    const elsewhere = "Export to another file.";
    if (first && second) throw refusal(`${path} is exported at ${both(first, second)}.`, "Keep one of them.");
    if (path === document.path) throw refusal("A file cannot export to itself: that is a cycle.", elsewhere);
    if (belongsToAnotherTool(this.project, path)) throw refusal(`${path} is part of another tool's spec.`, elsewhere);
    if (this.documents.has(path)) throw refusal(`${path} has directives of its own.`, elsewhere);
    const folder = foldersDownTo(parentOf(path)).find((above) => this.project.isFile(above) || this.exports.has(above));
    if (folder) throw refusal(`${path} cannot be written, since ${folder} is a file.`, elsewhere);
    const inner = canHoldDirectives(path) ? parseBlocks(text) : undefined;
    if (inner && inner.blocks.length + inner.problems.length > 0) {
      throw refusal(`The markers in this block would become live directives in ${path}.`, "Take them out of it.");
    }
  }

  /** Part of a document's text, with the copies in it up to date. */
  private spliced(document: Document, blocks: Block[], from: number, to: number): string {
    let text = "";
    let at = from;
    for (const block of flatten(blocks).filter(isCopy)) {
      text += document.text.slice(at, block.start) + this.textOf({ document, block });
      at = block.end;
      if (text.length > SPEC_LIMIT) throw tooLarge(document, block);
    }
    text += document.text.slice(at, to);
    if (Buffer.byteLength(text) > SPEC_LIMIT) throw tooLarge(document, blocks[0]);
    return text;
  }

  /** A copy with a lone marker, or a fence or comment left open, would move the end of its block on the next run. */
  private checkStructure(document: Document, text: string): void {
    const after = parseBlocks(text);
    const found = flatten(after.blocks).filter(isCopy);
    let shift = 0;
    let suspect: Block | undefined;
    let moved = false;
    for (const [at, block] of flatten(document.blocks).filter(isCopy).entries()) {
      const inner = this.textOf({ document, block });
      if (inner !== document.text.slice(block.start, block.end)) suspect = block;
      const start = block.start + shift;
      moved ||= found[at]?.start !== start || found[at].end !== start + inner.length;
      if (moved && suspect) break;
      shift += inner.length - (block.end - block.start);
    }
    if (!suspect || (!moved && after.problems.length === 0)) return;
    throw new Fault(document.path, {
      line: suspect.line,
      message: `The text of "${suspect.target}" would break this block: it has a lone marker, or leaves a code fence or comment open.`,
      fix: "Put a code fence inside the markers, after a blank line if in HTML, and keep it with `head` and `tail`.",
    });
  }

  private remember(key: Block | Document, document: Document, block: Block | undefined, compute: () => string): string {
    const [problem] = document.problems;
    if (problem) throw new Fault(document.path, problem);
    const line = block?.line ?? 1;
    let result = this.known.get(key);
    if (result === undefined) {
      if (this.underWay.has(key)) {
        const names = [...this.underWay.values()].slice([...this.underWay.keys()].indexOf(key)).filter(Boolean);
        throw refusal(`These blocks form a cycle: ${[...names, names[0]].join(" → ")}.`, "Remove one of them.");
      }
      if (this.underWay.size > MAX_CHAIN) throw refusal("The chain of imports is too long.", "Import more directly.");
      this.underWay.set(key, block ? `${document.path}:${line}` : "");
      try {
        result = compute();
      } catch (error) {
        // A document has no line of its own to blame: the block that asked for it takes the failure.
        if (error instanceof Failure && block) result = faultAt(document.path, line, error);
        else if (error instanceof Fault) result = error;
        else throw error;
      } finally {
        this.underWay.delete(key);
      }
      this.known.set(key, result);
    }
    if (result instanceof Fault) throw result;
    return result;
  }
}

export function faultAt(path: string, line: number, { code, message, hint }: Failure): Fault {
  // The command was used rightly, whatever a directive names.
  return new Fault(path, { line, message, fix: hint }, code === "validation_error" ? "transclusion_error" : code);
}

function refusal(message: string, hint: string): Failure {
  return new Failure("transclusion_error", message, hint);
}

function tooLarge({ path }: Document, block: Block | undefined): Fault {
  const problem = { line: block?.line ?? 1, message: `${path} would grow beyond 2 MB.`, fix: "Quote less in it." };
  return new Fault(path, problem, "too_large");
}

function both(...places: Place[]): string {
  return `both ${places.map(({ document, block }) => `${document.path}:${block.line}`).join(" and ")}`;
}
