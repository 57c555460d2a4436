import type { Extension } from "../invocation.js";

export const init: Extension = { options: [], run: (invocation, tool) => invocation.show(tool) };
export const upgrade: Extension = { options: [], run: (invocation, tool) => invocation.show(tool) };
