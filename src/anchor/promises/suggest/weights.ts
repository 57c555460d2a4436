// What each kind of evidence counts for in a score.

/** The shares of a score. They add up to 1. */
export const WEIGHT = {
  /** The promise against the names of the test and its suites. */
  test: 0.25,
  /** The promise against all names in the test's file. */
  fileForPromise: 0.05,
  /** The whole spec against all names in the file. */
  fileForSpec: 0.4,
  /** The spec's name against the file's path, its likeliest suite, and the paths that it imports or loads. */
  fileName: 0.1,
  suiteName: 0.1,
  usedNames: 0.1,
};

/** What is left of the score of a test that does not touch the governed code. More, if bindings alone say what that is. */
export const UNRELATED = { stated: 0.4, inferred: 0.8 };

/** What is left of a test's fit if its name denies something where it should not, or the other way round. */
export const WRONG_SENSE = 0.3;

/**
 * For a test whose name cites the promise's id. An id that only one spec has adds to the score. One that several have
 * may be another spec's, so it only multiplies what the words gave.
 */
export const CITED = { unique: 0.5, shared: 1.5 };

/** How many files each search passes on, and how many tests are taken from each. It bounds the work per promise. */
export const SHORTLIST = 8;
