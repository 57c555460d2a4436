import { assignment } from "./command-line.js";

const ASSIGNMENT = /^ *(export +)?(\w+)\s*(\+|\?|:{0,2})=\s*([^#]*)/;
const MAX_DEPTH = 4;

/** The variables of a Makefile, as far as they can be told without make. Any other keeps its `$`. */
export class Variables {
  private readonly values = new Map<string, string | undefined>();
  private readonly exports = new Set<string>();
  /** Whether another file may set one that this file does not. */
  private readonly includes: boolean;

  constructor(lines: readonly string[]) {
    this.includes = lines.some((line) => /^ *-?include\b/.test(line));
    let conditions = 0;
    for (const line of lines) {
      conditions += Number(/^ *ifn?(eq|def)\b/.test(line)) - Number(/^ *endif\b/.test(line));
      for (const name of /^export +([\w ]+)$/.exec(line)?.[1]?.trim().split(/ +/) ?? []) this.exports.add(name);
      const [, exported, name, kind, value = ""] = ASSIGNMENT.exec(line) ?? [];
      if (name === undefined) continue;
      if (exported) this.exports.add(name);
      if (kind === "?" && this.values.has(name)) continue;
      const start = kind === "+" && this.values.has(name) ? this.values.get(name) : "";
      this.values.set(name, conditions > 0 || start === undefined ? undefined : `${start} ${value}`.trim());
    }
  }

  expand(text: string, depth = 0): string {
    return text.replace(/(?<!\$)\$[({](\w+)[)}]/g, (whole, name: string) => {
      // One that is never set is there for the command line, as in `make test ARGS=-v`.
      if (!this.values.has(name)) return /(ARGS|FLAGS|OPTS|OPTIONS)$/.test(name) && !this.includes ? "" : whole;
      const value = this.values.get(name);
      return value === undefined || depth > MAX_DEPTH || value.includes(whole) ? whole : this.expand(value, depth + 1);
    });
  }

  /** What sets the exported variables for a step. */
  exported(): string[] {
    return [...this.exports].flatMap((name) => {
      const value = this.expand(`$(${name})`);
      return value.includes("$") ? [] : assignment(name, value);
    });
  }
}
