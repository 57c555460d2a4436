import { functionName } from "../case-names.js";
import type { Naming } from "./naming.js";

export const php: Naming = {
  files: /\.php$/,
  classIs: "end",
  inherits: true,
  nameOf(each, declared) {
    // Where a data provider throws, PHPUnit 9 lists a made-up case in a suite that is named for the test.
    const [classname = "", name] = each.suites.at(-1)?.split("::") ?? [];
    const standsIn = name !== undefined && each.classname === "" && each.status !== "passed";
    return functionName(standsIn ? { ...each, classname, name } : each, declared);
  },
};
