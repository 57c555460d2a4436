// Mocha takes one reporter. This is its own `xunit`, with the progress that `spec` shows.
const { realpathSync } = require("node:fs");
const { createRequire } = require("node:module");

const { Spec, XUnit } = createRequire(realpathSync(require.resolve(process.argv[1])))("mocha").reporters;

const escapeXml = (text) => text.replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

module.exports = class extends XUnit {
  constructor(runner, options) {
    super(runner, options);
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
