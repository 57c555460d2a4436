import type { Project } from "../../disk/project.js";
import { decodeText } from "../../text/encoding.js";
import { attempt, attempted, Failure } from "../../text/failure.js";
import { detach } from "../facts.js";
import { outlineTests } from "../languages/outline-tests.js";
import { languageOf } from "../languages.js";
import { parse } from "../syntax/parser.js";
import { readLines } from "./from-lines.js";
import { readSyntax } from "./from-syntax.js";
import type { TestCode } from "./model.js";

/** A file's tests, and what stands between them. Nothing if it cannot be read. It is shared: never alter it. */
export function testCodeOf(project: Project, path: string): Promise<TestCode | undefined> {
  const read = async (bytes: Buffer): Promise<TestCode> => {
    const text = attempt(() => decodeText(bytes, path));
    if (typeof text !== "string") return readLines(bytes.toString("latin1"), []);
    const language = languageOf(path);
    const tree = language && (await parse(language.id, text, language.masks));
    return detach(language && tree ? readSyntax(language, tree) : readLines(text, outlineTests(path, text)));
  };
  return project.once(`code:tests:${path}`, async () => {
    const code = await attempted(project.deriveAsync("test-code", path, read));
    return code instanceof Failure ? undefined : code;
  });
}
