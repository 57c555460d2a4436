import type { SpecFormat } from "../tree-file.js";
import { specKit } from "./spec-kit.js";

export const plainMarkdown: SpecFormat = {
  id: "markdown",
  homes: [],
  stableIds: true,
  typeOf: () => undefined,
  readSpec: (source) => specKit.readSpec(source),
};
