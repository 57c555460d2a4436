// What tests expect, where it is written apart from their statements.

import type { Project } from "../../disk/project.js";
import { decodeText } from "../../text/encoding.js";
import { attempt } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { snapshotsOf } from "../languages.js";
import type { Piece, Used } from "./model.js";

const SNAPSHOT = /^exports\[`((?:[^`\\]|\\.)*) \d+`\] = `((?:[^`\\]|\\[\s\S])*)`;/gm;
/** A fenced block in Rust's doc comments, or a session in a Python docstring. */
const EXAMPLE =
  /^[ \t]*\/\/[/!] ?```.*\n(?:[ \t]*\/\/[/!].*\n)*?[ \t]*\/\/[/!] ?```|^[ \t]*>>> .*(?:\n[ \t]*(?!"""|''')\S.*)*/gm;

/** The snapshots that Jest, Vitest or Node stored for a test file. The one name of each is its test's title. */
export function storedSnapshots(project: Project, test: string): Used[] {
  return snapshotsOf(test).flatMap((file) => matchesIn(project, "snapshots", file, SNAPSHOT));
}

/** The examples in a source file's documentation, which Cargo and doctest run. */
export function examplesOf(project: Project, file: string): Used[] {
  return matchesIn(project, "examples", file, EXAMPLE);
}

function matchesIn(project: Project, kind: string, file: string, pattern: RegExp): Used[] {
  const read = (bytes: Buffer): Piece[] => {
    const text = decodeText(bytes, file);
    let [line, offset] = [1, 0];
    return [...text.matchAll(pattern)].map(({ 0: whole, 1: title, 2: value, index }) => {
      line += text.slice(offset, index).split("\n").length - 1;
      offset = index;
      const print = shortHash(value ?? whole.replace(/\s+/g, " "));
      const names = title === undefined ? [] : [title.replace(/\\(.)/g, "$1")];
      return { print, lines: [line, line + whole.split("\n").length - 1], names };
    });
  };
  const pieces = project.isFile(file) && attempt(() => project.derive(kind, file, read));
  return Array.isArray(pieces) ? pieces.map((piece) => ({ file, piece })) : [];
}
