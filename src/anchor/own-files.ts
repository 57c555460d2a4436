import { classify } from "../tree/formats/index.js";

/** Whether a path is intentree's own: a spec or work file, a lock, or anything in `.aide/` or the hub. */
export function isOwnFile(path: string): boolean {
  if (/(^|\/)(\.aide|\.aide-local|\.ae_hub)\//.test(path)) return true;
  return classify(path.endsWith(".lock") ? path.slice(0, -".lock".length) : path) !== undefined;
}
