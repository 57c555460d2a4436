const TEST_FILE = new RegExp(
  [
    String.raw`[._-](?:test|spec|e2e|cy)(?:-d)?\.[cm]?[jt]sx?$`,
    String.raw`(?:^|/)test(?:-[^/]+)?\.[cm]?[jt]sx?$`,
    String.raw`(?:^|/)(?:test_[^/]*|tests?)\.(?:py|rb|rs)$`,
    String.raw`_test\.(?:py|go|rs|dart|rb)$|_spec\.rb$|_tests\.rs$`,
    String.raw`(?:Tests?|TestCase|[a-z0-9]IT)\.(?:java|kt|swift|php|cs)$`,
    String.raw`(?:^|/)(?:src/\w*[tT]est\w*|Tests)/(?:.*/)?(?:Test[A-Z]\w*|\w+Spec)\.(?:java|kt|swift)$`,
    String.raw`(?:^|/)tests/(?:[^/]+/main|(?!mod\.rs)[^/]+)\.rs$`,
  ].join("|"),
);
const JEST_FOLDER = /(?:^|\/)__tests__\/.*\.[cm]?[jt]sx?$/;
const AIDS = /(?:^|\/)(?:__)?(?:fixtures?|mocks?|snapshots|helpers?|support|utils|setup)(?:__)?[/.]|\.d\.[cm]?ts$/;
const SUPPORT = new RegExp(
  [
    "(?:^|/)(?:[Tt]ests?|e2e|cypress|fixtures|testdata|test[_-](?:data|utils|helpers|support|fixtures|driver))/",
    "(?:^|/)(?:__(?:tests|snapshots|mocks|fixtures)__|integration_test|[^/]+\\.Tests?|[A-Z]\\w*Tests)/",
    "(?:^|/)src/(?:[a-z]+Test|testFixtures)/",
    String.raw`(?:^|/)spec/.*\.rb$|(?:^|/)conftest\.py$|\.snap$`,
  ].join("|"),
);

/** Whether a test runner would take it for a file of tests, going by its name. */
export function isTestFile(path: string): boolean {
  return TEST_FILE.test(path) || (JEST_FOLDER.test(path) && !AIDS.test(path.slice(path.lastIndexOf("__tests__"))));
}

/** Whether it lies where tests and what only they need are kept. A test file in such a folder is both. */
export function isTestSupport(path: string): boolean {
  return SUPPORT.test(path);
}
