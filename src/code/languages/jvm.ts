import type { ImportFact, Links } from "../language.js";
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";

/** Reflection, dependency injection by scanning, and processes. */
const OPAQUE =
  /\b(?:ProcessBuilder|ServiceLoader|URLClassLoader|Class\s*\.forName|getRuntime\(\)\s*\.exec)\b|@(?:SpringBoot(?:Test|Application)|ComponentScan|ContextConfiguration|WebMvcTest|DataJpaTest|QuarkusTest|MicronautTest|HiltAndroidTest)\b/;
const QUALIFIED_NAME = /(?<![\w.])[a-z]\w{0,60}(?:\.[a-z_]\w{0,60}){1,12}\.\w+/g;

export const TEST_ANNOTATION =
  /^@(?:[\w.]+\.)?(?:Test|ParameterizedTest|RepeatedTest|TestFactory|TestTemplate|Theory)\b/;
export const JVM_DIRECTIVE =
  /^#!|^\/[/*]\s*(?:noinspection |NOSONAR|NOPMD|CHECKSTYLE[:.]|@formatter:|spotless:|ktlint-|DEPS |JAVA |\$NON-NLS)/;

/** What Java and Kotlin files share: a package, imports of dotted names, and names spelled out in full. */
export function jvmLinks(tree: SyntaxTree, header: SyntaxNode | undefined, statements: SyntaxNode[]): Links {
  const dotted = (node: SyntaxNode | undefined): string =>
    node?.find("scoped_identifier", "identifier")?.text.replace(/[\s`]/g, "") ?? "";
  const imports = statements.map((statement): ImportFact => {
    const star = statement.find("asterisk", "wildcard_import") ? ".*" : "";
    return { specifier: dotted(statement) + star, line: tree.lineOf(statement.start) };
  });
  const code = tree.text.slice(statements.at(-1)?.end ?? header?.end ?? 0);
  const mentions = [...new Set(code.match(QUALIFIED_NAME))];
  const missed = tree.root.broken && (tree.text.match(/^import\s/gm)?.length ?? 0) > imports.length;
  return {
    imports,
    opaque: missed || OPAQUE.test(code),
    package: dotted(header),
    ...(mentions.length > 0 && { mentions }),
  };
}

/** The display names of a JUnit 5 test or of its cases, as a pattern. */
export function caseNameOf(method: SyntaxNode): string | undefined {
  const annotations = method.find("modifiers")?.parts.map((modifier) => modifier.text) ?? [];
  const find = (name: string): string | undefined =>
    annotations.find((each) => new RegExp(`^@([\\w.]+\\.)?${name}\\b`).test(each));
  const displayName = /"(.*)"/.exec(find("DisplayName") ?? "")?.[1];
  const repeated = find("RepeatedTest");
  const annotation = find("ParameterizedTest") ?? repeated;
  if (!annotation) return displayName;
  const format = /name\s*=\s*"(.*)"/.exec(annotation)?.[1] ?? (repeated ? "repetition * of *" : "[*]*");
  return format.replaceAll("''", "'").replace(/\{[^{}]*\}/g, "*");
}
