// What happened to the written faults of one promise.
import { describeFault, type WrittenFault } from "../proof/strength/faults.js";
import type { Found, Sides } from "./change.js";

export function faultChanges(
  { past }: Sides,
  before: readonly WrittenFault[],
  after: readonly WrittenFault[],
): Found[] {
  const hasMoved = (was: string, is: string): boolean =>
    past.changes.get(was) === "removed" && past.changes.get(is) === "added";
  const isSame = (was: WrittenFault, is: WrittenFault): boolean =>
    was.find === is.find && was.replace === is.replace && (was.file === is.file || hasMoved(was.file, is.file));
  const spell = (fault: WrittenFault): string => `${fault.file}: ${describeFault(fault)}`;
  const lost = before.filter((was) => !after.some((is) => isSame(was, is))).map(spell);
  const gained = after.filter((is) => !before.some((was) => isSame(was, is))).map(spell);
  return [
    ...lost.map((fault): Found => {
      const instead = gained.length > 0 ? ` In its place: ${gained.join("; ")}.` : "";
      return { change: "unbound", message: `It lost the written fault in ${fault}.${instead}`, before: fault };
    }),
    ...gained.map(
      (fault): Found => ({
        change: "bound",
        weakens: false,
        message: `It has a written fault in ${fault}.`,
        after: fault,
      }),
    ),
  ];
}
