/** Formats a tool's data for a person. `input` is what the tool was called with. */
export type View<Data = never> = (data: Data, input: Record<string, unknown>) => string;

/** Each of these files exports its views under the names of their tools, less `aide_`. */
const files: Record<string, () => Promise<Record<string, unknown>>> = {
  aide_discover: () => import("./discover.js"),
  aide_read: () => import("./tree.js"),
  aide_scaffold: () => import("./tree.js"),
  aide_validate: () => import("./tree.js"),
  aide_inspect: () => import("./tree.js"),
  aide_status: () => import("./status.js"),
  aide_anchor: () => import("./proofs.js"),
  aide_work: () => import("./work.js"),
  aide_canonical: () => import("./hub.js"),
  aide_artifact: () => import("./hub.js"),
  aide_use: () => import("./use.js"),
  aide_init: () => import("./install.js"),
  aide_upgrade: () => import("./install.js"),
  aide_info: () => import("./install.js"),
};

export async function viewOf(tool: string): Promise<View<object>> {
  const view = (await files[tool]?.())?.[tool.replace("aide_", "")] as View<object> | undefined;
  return view ?? (await import("./plain.js")).plain;
}
