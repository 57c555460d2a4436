// Preloaded into the CLI. It kills the process at its DIE_AT-th change of the project; in a write, half-way through.
// A process that lives says on stderr how many changes it made.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");

const root = fs.realpathSync(process.argv.at(-1));
let changes = 0;
for (const name of ["mkdir", "rmdir", "writeFileSync", "renameSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (target, ...rest) => {
    // What is written to the cache depends on what earlier runs left there.
    const changesNothing = !String(target).startsWith(root) || (name === "rmSync" && !fs.existsSync(target));
    if (!changesNothing && ++changes === Number(process.env.DIE_AT)) {
      if (name === "writeFileSync") real(target, rest[0].slice(0, rest[0].length / 2));
      process.kill(process.pid, "SIGKILL");
    }
    return real(target, ...rest);
  };
}
syncBuiltinESMExports();
process.on("exit", () => fs.writeSync(2, `changes: ${changes}\n`));
