// Mocha takes one reporter. This is its own `xunit`, with the progress that `spec` shows.
const { mkdirSync, realpathSync, writeFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { dirname } = require("node:path");

const Mocha = createRequire(realpathSync(require.resolve(process.argv[1])))("mocha");
const { Spec, XUnit } = Mocha.reporters;

const escapeXml = (text) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

// When a file does not load, Mocha ends before it makes its reporter.
const { loadFilesAsync } = Mocha.prototype;
Mocha.prototype.loadFilesAsync = async function (...given) {
  let loading;
  this.suite.on("pre-require", (_, file) => {
    loading = file;
  });
  try {
    return await loadFilesAsync.apply(this, given);
  } catch (error) {
    const output = this.options.reporterOption?.report;
    if (loading && output) writeLoadFailure(output, escapeXml(loading), escapeXml(String(error?.message ?? error)));
    throw error;
  }
};

function writeLoadFailure(output, file, message) {
  const failure = `<testcase file="${file}" name="${file}"><failure>${message}</failure></testcase>`;
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, `<testsuite name="Mocha Tests">${failure}</testsuite>\n`);
}

module.exports = class extends XUnit {
  constructor(runner, options) {
    super(runner, { ...options, reporterOptions: { output: options.reporterOptions.report } });
    this.progress = new Spec(runner, options);
  }

  test(test) {
    this.file = test.file ?? test.parent?.file;
    super.test(test);
  }

  /** Older versions name no file. */
  write(line) {
    const lacksFile = this.file && line.startsWith("<testcase ") && !/^<[^>]* file="/.test(line);
    super.write(lacksFile ? `<testcase file="${escapeXml(this.file)}"${line.slice("<testcase".length)}` : line);
  }
};
