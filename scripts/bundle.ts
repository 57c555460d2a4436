import type { BuildOptions } from "esbuild";
import { packageFile } from "../src/project/installation.js";

/** Everything is bundled, so an installation has no dependencies. Each `import()` becomes a chunk that loads on need. */
export const bundleOptions = {
  absWorkingDir: packageFile(),
  entryPoints: { intentree: "app/main.ts", "parse-thread": "src/code/parse-thread.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  alias: {
    // Its build for Node is CommonJS, which cannot be trimmed, and reads `process.env` for every token.
    yaml: "./node_modules/yaml/browser/index.js",
    "@modelcontextprotocol/server/_shims": "./app/mcp/sdk-platform.ts",
  },
  minify: true,
  // They tell `verify` which sources a test ran through the build. The package leaves them out.
  sourcemap: "external",
  // Node prints the line of an uncaught error.
  lineLimit: 200,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  // Bundled CommonJS libraries still call `require` for Node's own modules.
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
} satisfies BuildOptions;
