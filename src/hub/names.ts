// Feature ids, and the names that become folders of the hub.
import { Failure } from "../text/failure.js";

const FEATURE_ID = /^([a-z][a-z0-9_-]*\/)*[a-z][a-z0-9_]*(\.[a-z][a-z0-9_]*)+$/;
const MAX_ID_LENGTH = 1000;
const MAX_NAME_BYTES = 150;
const MAX_DEPTH = 8;

export const SNAPSHOT_NAME = /^v\d+$/;
export const FEATURE_ID_FORM =
  "An id is two or more lower-case words joined by dots, such as cart.total or shop/cart.line_total.";

/** A link to a canonical pack: to the live one, or to one version. */
export interface Reference {
  concept: string;
  version?: number;
}

export function isFeatureId(id: string): boolean {
  return id.length <= MAX_ID_LENGTH && FEATURE_ID.test(id);
}

export function checkFeatureId(id: string): string {
  if (isFeatureId(id)) return id;
  throw new Failure("validation_error", `${quote(id)} is not a feature id.`, FEATURE_ID_FORM);
}

/** Whether a name is one folder's name on every system, and nothing more. */
export function isFolderName(name: string): boolean {
  if (name === "" || Buffer.byteLength(name) > MAX_NAME_BYTES) return false;
  return !/[/\\:*?"<>|\p{Cc}]|^[.~\s]|[.\s]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu.test(name);
}

export function checkArtifactName(name: string): string {
  if (isFolderName(name)) return name;
  const hint = 'Use a plain name such as cart-ts, with no leading dot and none of / \\ : * ? " < > |.';
  throw new Failure("validation_error", `${quote(name)} cannot be an artifact's name.`, hint);
}

export function isConcept(concept: string): boolean {
  const parts = concept.split("/");
  const isPart = (part: string): boolean => isFolderName(part) && !part.includes("@") && !SNAPSHOT_NAME.test(part);
  return parts.length <= MAX_DEPTH && parts.every(isPart);
}

export function checkConcept(concept: string): string {
  if (isConcept(concept)) return concept;
  const hint = "Use plain names joined by /, such as shop/cart. No part starts with a dot, holds @, or is like v2.";
  throw new Failure("validation_error", `${quote(concept)} cannot be a concept's name.`, hint);
}

/** Nothing if the text is not a reference. */
export function readReference(text: string): Reference | undefined {
  const [, concept = "", version] = /^([^@]*)(?:@v(\d{1,9}))?$/.exec(text) ?? [];
  if (!isConcept(concept)) return undefined;
  return version === undefined ? { concept } : { concept, version: Number(version) };
}

export function checkReference(text: string): Reference {
  const reference = readReference(text);
  if (reference) return reference;
  const hint = "Write a concept such as shop/cart, or shop/cart@v2 for one version of it.";
  throw new Failure("validation_error", `${quote(text)} does not name a canonical pack.`, hint);
}

export function referenceText({ concept, version }: Reference): string {
  return version === undefined ? concept : `${concept}@v${version}`;
}

export function withoutVersion(reference: string): string {
  return reference.split("@", 1)[0] ?? "";
}

/** One half of a scaffolded id: `XMLReader` gives `xml_reader`. What ASCII cannot spell is written by its code point. */
export function idPart(name: string): string {
  const spell = (character: string): string => `_u${character.codePointAt(0)?.toString(16)}_`;
  const tidy = (words: string): string =>
    words
      .replace(/[^a-z0-9]+/g, "_")
      .replace(/^[0-9_]+/, "")
      .replace(/_$/, "");
  const words = name
    .normalize("NFC")
    .replace(/(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, "_")
    .replace(/[^\p{ASCII}\p{P}\p{Z}]/gu, spell)
    .toLowerCase();
  return tidy(words) || tidy([...name].map(spell).join(""));
}

function quote(name: string): string {
  return JSON.stringify(name.length > 100 ? `${name.slice(0, 100)}…` : name);
}
