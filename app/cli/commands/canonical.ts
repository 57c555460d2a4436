import type { Extension } from "../invocation.js";

export const canonical: Extension = { options: [], run: (invocation, tool) => invocation.show(tool) };
