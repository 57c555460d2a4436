import { leavesOf, namesIn } from "../../test-code/bindings.js";
import type { TestStyle } from "../../test-code/style.js";

export const testStyle: TestStyle = {
  runnerCalls: [],
  // `self` stands for the module before it.
  importedAs(usual) {
    const module = usual.local?.[0] === "self" && usual.node.parent?.parent?.get("path");
    return module ? { ...usual, local: namesIn(module).slice(-1) } : usual;
  },
  // An `impl` block serves whoever names its type.
  ownersOf(statement) {
    const type = statement.type === "impl_item" ? statement.get("type") : undefined;
    return type && leavesOf(type).map(({ text }) => text);
  },
  isResult: (statement) => statement.type.endsWith("expression"),
};
