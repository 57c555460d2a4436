import type { BuildOptions } from "esbuild";
import { packageFile } from "../src/disk/installation.js";

const shared = {
  absWorkingDir: packageFile(),
  outdir: "dist",
  bundle: true,
  format: "cjs",
  // Node's own modules are then loaded with `require`, which is several times as quick as importing them.
  supported: { "dynamic-import": false },
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  alias: {
    // Its build for Node is CommonJS, which cannot be trimmed, and reads `process.env` for every token.
    yaml: "./node_modules/yaml/browser/index.js",
    "@modelcontextprotocol/server/_shims": "./app/mcp/sdk-platform.ts",
  },
  plugins: [
    {
      // gray-matter is always given its parser. Its own are a second YAML library, and `eval`.
      name: "no-engines",
      setup: (build) =>
        build.onLoad({ filter: /gray-matter.lib.engines\.js$/ }, () => ({ contents: "module.exports = {};" })),
    },
  ],
  minify: true,
  // They tell `verify` which sources a test ran through the build. The package leaves them out.
  sourcemap: "external",
  // Node prints the line of an uncaught error.
  lineLimit: 200,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

/**
 * Everything is bundled into one script, so an installation has no dependencies. A module that is reached through
 * `import()` is still run only on need. `app/launch.ts` gives the script its `require` and `bundleUrl`.
 */
export const bundleOptions = {
  ...shared,
  entryPoints: { program: "app/main.ts" },
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "bundleUrl" },
} satisfies BuildOptions;

/** The programs that Node starts itself. They are modules, as the package says, and import nothing. */
export const entryOptions = {
  ...shared,
  entryPoints: { intentree: "app/launch.ts", "parse-thread": "src/code/parse-thread.ts" },
  define: { "import.meta.url": "bundleUrl" },
  banner: {
    js: 'const bundleUrl=import.meta.url,require=process.getBuiltinModule("node:module").createRequire(bundleUrl);',
  },
} satisfies BuildOptions;
