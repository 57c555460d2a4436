// A walk over a parsed tree. The library's cursor copies its state into WebAssembly and back for every question,
// which takes longer than the parse. This one asks the same exports, and leaves the state where they keep it.
import type * as TreeSitter from "@vscode/tree-sitter-wasm";

export type Cursor = Pick<
  TreeSitter.TreeCursor,
  | "nodeTypeId"
  | "startIndex"
  | "endIndex"
  | "currentFieldId"
  | "gotoFirstChild"
  | "gotoNextSibling"
  | "gotoParent"
  | "delete"
>;

type Call =
  | "current_node_type_id"
  | "start_index"
  | "end_index"
  | "current_field_id"
  | "goto_first_child"
  | "goto_next_sibling"
  | "goto_parent"
  | "delete";

/** What the runtime adds to the options object that it is started with. */
export type Exports = Record<`_ts_tree_cursor_${Call}_wasm`, (tree: number) => number>;

/** Until `delete`, nothing else may be asked of the runtime: that would overwrite the state. */
export class QuickCursor implements Cursor {
  private readonly tree: number;

  constructor(
    private readonly wasm: Exports,
    tree: TreeSitter.Tree,
  ) {
    this.tree = (tree as unknown as [address: number])[0];
    tree.walk();
  }

  get nodeTypeId(): number {
    return this.wasm._ts_tree_cursor_current_node_type_id_wasm(this.tree);
  }

  get startIndex(): number {
    return this.wasm._ts_tree_cursor_start_index_wasm(this.tree);
  }

  get endIndex(): number {
    return this.wasm._ts_tree_cursor_end_index_wasm(this.tree);
  }

  get currentFieldId(): number {
    return this.wasm._ts_tree_cursor_current_field_id_wasm(this.tree);
  }

  gotoFirstChild(): boolean {
    return this.wasm._ts_tree_cursor_goto_first_child_wasm(this.tree) === 1;
  }

  gotoNextSibling(): boolean {
    return this.wasm._ts_tree_cursor_goto_next_sibling_wasm(this.tree) === 1;
  }

  gotoParent(): boolean {
    return this.wasm._ts_tree_cursor_goto_parent_wasm(this.tree) === 1;
  }

  delete(): void {
    this.wasm._ts_tree_cursor_delete_wasm(this.tree);
  }
}
