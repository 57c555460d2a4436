// Fingerprints of files that are not source code.
import { createScanner } from "jsonc-parser";
import { isAlias, isMap, isNode, isScalar, visit } from "yaml";
import { attempt, Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { parseYaml } from "../text/yaml.js";

const MAX_JSON_LENGTH = 2_000_000;
/** The YAML parser is slow, and what is longer than this is a lock file that no one reformats. */
const MAX_YAML_LENGTH = 100_000;

/** jsonc-parser's token kinds, which it declares as a const enum and so cannot be imported here. */
const TOKEN = { closeBrace: 2, closeBracket: 4, comma: 5, string: 10, number: 11, unknown: 16, end: 17 };

/** Unquoted, these are booleans, numbers or dates to a YAML 1.1 reader, so their quotes count. */
const YAML_1_1 = /^(?:y|n|yes|no|on|off|<<|[-+.]?\d[\d_:.\-+TZ ]*)$/i;

/** The hash of a text: of its value for JSON and YAML, else of its characters. */
export function contentPrint(path: string, text: string): string {
  if (/\.(?:jsonc?|webmanifest)$/i.test(path)) return shortHash(jsonValue(text) ?? text);
  if (/\.ya?ml$/i.test(path)) return shortHash(yamlValue(text, path) ?? text);
  return shortHash(text);
}

/** Whether a file starts as a JUnit XML report does. */
export function isTestReport(head: string): boolean {
  const root = /<(?![?!])([\w:.-]+)/.exec(head.replace(/<!--[\s\S]*?(?:-->|$)/g, ""))?.[1];
  return head.trimStart().startsWith("<") && (root === "testsuites" || root === "testsuite");
}

/** Token by token, so that depth is no danger, repeated keys count, and long numbers keep their digits. */
function jsonValue(text: string): string | undefined {
  if (text.length > MAX_JSON_LENGTH) return undefined;
  const scanner = createScanner(text, true);
  const tokens: string[] = [];
  for (let kind: number = scanner.scan(); kind !== TOKEN.end; kind = scanner.scan()) {
    if (kind === TOKEN.unknown || scanner.getTokenError()) return undefined;
    const value = scanner.getTokenValue();
    if ((kind === TOKEN.closeBrace || kind === TOKEN.closeBracket) && tokens.at(-1) === `${TOKEN.comma}`) tokens.pop();
    if (kind === TOKEN.string) tokens.push(JSON.stringify(value));
    else if (kind === TOKEN.number) tokens.push(`#${/^[\d.]{1,15}$/.test(value) ? Number(value) : value}`);
    else tokens.push(`${kind}`);
  }
  return `\0${tokens.join("\0")}`;
}

function yamlValue(text: string, path: string): string | undefined {
  if (text.length > MAX_YAML_LENGTH) return undefined;
  const tokens: unknown[] = [];
  for (const [index, part] of text.split(/^---[ \t]*$/m).entries()) {
    const parsed = attempt(() => parseYaml(part, path));
    if (parsed instanceof Failure) return undefined;
    if (index === 0 && parsed.document.contents === null) continue;
    visit(parsed.document, (key, node, parents) => {
      tokens.push(parents.length, key, isNode(node) ? [node.tag, "anchor" in node ? node.anchor : null] : null);
      if (isAlias(node)) tokens.push(["alias", node.source]);
      if (!isScalar(node)) tokens.push(isMap(node));
      else if (typeof node.value === "number") tokens.push(["number", node.source]);
      else tokens.push([node.value, node.type === "PLAIN" && YAML_1_1.test(String(node.value))]);
    });
  }
  return `\0${JSON.stringify(tokens)}`;
}
