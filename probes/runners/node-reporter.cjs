// A reporter for `node --test`. It shows what `spec` shows, and writes a report in the form of `jest --json`.
const { writeFileSync } = require("node:fs");
const path = require("node:path");
const { Readable } = require("node:stream");
const { fileURLToPath } = require("node:url");

/** An event names the file where `test` was called, which may be a shared one. So each test process prints this first. */
const ANNOUNCEMENT = "intentree: this file starts\n";

const absolute = (file) => (file.startsWith("file:") ? fileURLToPath(file) : path.resolve(file));

class Results {
  files = new Map();
  /** The tests that have started and not ended, by depth. */
  open = [];
  running;

  fileOf(file) {
    const name = absolute(file);
    if (!this.files.has(name)) this.files.set(name, { name, status: "passed", assertionResults: [] });
    return this.files.get(name);
  }

  start({ name, nesting }) {
    this.open.length = nesting;
    this.open.push({ name, inside: [] });
  }

  end({ name, nesting, file, skip, todo, details }, passed) {
    const message = String(details?.error?.cause?.message ?? details?.error?.message ?? "");
    // A process that reported no test, or that ended badly, is told as a test named for its file.
    if (nesting === 0 && file && absolute(name) === absolute(file)) {
      const result = this.fileOf(file);
      if (passed) result.isScript = result.assertionResults.length === 0 && skip === undefined;
      else Object.assign(result, { status: "failed", message: "its process ended with an error." });
      return;
    }
    const isLeftOut = [skip, todo].some((mark) => mark !== undefined && mark !== false);
    const inside = this.open[nesting]?.inside ?? [];
    if (isLeftOut) for (const each of inside) each.status = "pending";
    const isOwnFailure = !passed && details?.error?.failureType !== "subtestsFailed";
    if (details?.type === "suite" && !isOwnFailure) return;
    const result = {
      ancestorTitles: Array.from(this.open.slice(0, nesting), (outer) => outer?.name ?? ""),
      title: name,
      status: isLeftOut ? "pending" : passed ? "passed" : "failed",
      failureMessages: [message],
    };
    for (const outer of this.open.slice(0, nesting)) outer?.inside.push(result);
    this.fileOf(this.running ?? file ?? name).assertionResults.push(result);
  }
}

module.exports = async function* report(events) {
  const { spec: Spec } = require("node:test/reporters");
  const destination = JSON.parse(process.env.INTENTREE_ARGUMENTS).report;
  const startTime = Math.floor(performance.timeOrigin);
  const results = new Results();
  async function* shown() {
    for await (const event of events) {
      const { type, data } = event;
      if (type === "test:start") results.start(data);
      if (type === "test:pass" || type === "test:fail") results.end(data, type === "test:pass");
      if (type === "test:stdout" && data.message.includes(ANNOUNCEMENT)) {
        results.running = data.file;
        yield { type, data: { ...data, message: data.message.replace(ANNOUNCEMENT, "") } };
      } else yield event;
    }
    writeFileSync(destination, JSON.stringify({ testResults: [...results.files.values()], startTime }));
  }
  yield* Readable.from(shown()).pipe(new Spec());
};
module.exports.ANNOUNCEMENT = ANNOUNCEMENT;
