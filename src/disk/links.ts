import { readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

const MAX_LINKS = 40;

/**
 * Where a system path leads once links are resolved. The path need not exist: a write through a dangling link
 * lands at the link's target, so that is followed too.
 */
export function realLocation(path: string): string {
  const missing: string[] = [];
  let current = path;
  for (let links = 0; ; ) {
    try {
      return join(realpathSync.native(current), ...missing);
    } catch {
      const target = links < MAX_LINKS ? linkTarget(current) : undefined;
      if (target) {
        links++;
        current = target;
      } else if (dirname(current) === current) {
        return join(current, ...missing);
      } else {
        missing.unshift(basename(current));
        current = dirname(current);
      }
    }
  }
}

function linkTarget(path: string): string | undefined {
  try {
    return resolve(realpathSync.native(dirname(path)), readlinkSync(path));
  } catch {
    return undefined;
  }
}
