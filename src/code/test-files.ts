const TEST_FILE = new RegExp(
  [
    String.raw`[._-](?:test|spec|e2e|cy)(?:-d)?\.[cm]?[jt]sx?$`,
    String.raw`(?:^|/)test\.[cm]?[jt]sx?$`,
    String.raw`(?:^|/)(?:test_[^/]*|tests?)\.(?:py|rb|rs)$`,
    String.raw`_test\.(?:py|go|rs|dart|rb)$|_spec\.rb$|_tests\.rs$`,
    String.raw`(?:Tests?|TestCase|[a-z0-9]IT)\.(?:java|kt|swift|php|cs)$`,
    String.raw`(?:^|/)(?:src/\w*[tT]est\w*|Tests)/(?:.*/)?(?:Test[A-Z]\w*|\w+Spec)\.(?:java|kt|swift)$`,
    String.raw`(?:^|/)tests/(?:[^/]+/main|(?!mod\.rs)[^/]+)\.rs$`,
  ].join("|"),
);
/** Jest runs whatever is below __tests__, and Mocha and Node whatever is in test. */
const RUN_BY_FOLDER = /(?:^|\/)(?:__tests__\/.+|test\/[^/]+)\.[cm]?[jt]sx?$/;
const AIDS = /[/-](?:__)?(?:fixtures?|mocks?|snapshots|helpers?|support|utils?|setup|common)(?:__)?[/.]|\.d\.[cm]?ts$/;
const SUPPORT = new RegExp(
  [
    "(?:^|/)(?:[Tt]ests?|e2e|cypress|fixtures|testdata|test[_-](?:data|utils|helpers|support|fixtures|driver))/",
    "(?:^|/)(?:__(?:tests|snapshots|mocks|fixtures)__|integration_test|[^/]+\\.Tests?|[A-Z]\\w*Tests)/",
    "(?:^|/)src/(?:[a-z]+Test|testFixtures)/",
    String.raw`(?:^|/)spec/.*\.rb$|(?:^|/)conftest\.py$|\.snap$`,
  ].join("|"),
);
const HELPER_BESIDE_CODE = /(?:^|[/._-])test[_-]?(?:helpers?|utils?|support)[./]/i;

/** Whether a test runner would take it for a file of tests, going by its name. */
export function isTestFile(path: string): boolean {
  const inFolder = RUN_BY_FOLDER.exec(path)?.[0];
  return TEST_FILE.test(path) || (inFolder !== undefined && !AIDS.test(inFolder));
}

/** Whether it lies where tests and what only they need are kept. A test file in such a folder is both. */
export function isTestSupport(path: string): boolean {
  return SUPPORT.test(path);
}

/** Whether it is a test, or is only there for tests. */
export function isHelper(path: string): boolean {
  return isTestFile(path) || isTestSupport(path) || HELPER_BESIDE_CODE.test(path);
}

/**
 * Whether it is a source whose language has `testsInSource`, told by name so that no language is loaded. What it declares
 * beside its tests is the code, and no helper of theirs.
 */
export function holdsOwnTests(path: string): boolean {
  return path.endsWith(".rs") && !isHelper(path);
}
