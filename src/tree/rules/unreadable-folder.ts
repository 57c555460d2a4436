import { unreadableFolders } from "../../disk/walk/listing.js";
import type { Rule } from "./rule.js";

export const unreadableFolder: Rule = {
  id: "unreadable-folder",
  severity: "warning",
  about: "The system refuses to list a folder, so any spec in it goes unseen.",
  async checkFiles(_paths, project) {
    return [...unreadableFolders(project)].map((path) => ({
      path,
      line: 1,
      message: "This folder cannot be listed, so any spec in it goes unseen.",
      fix: "Give yourself permission to read it, or add it to .gitignore.",
    }));
  },
};
