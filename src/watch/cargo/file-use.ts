// Nothing shows which files a Rust test opens as it runs, so its code is searched for the means to open any.
import { dirname } from "node:path";
import { Project } from "../../disk/project.js";
import { type CargoPackage, isLibrary } from "./metadata.js";

/** Methods of `Path`. None takes an argument, which tells them from most others of their names. */
const ASKS_DISK = "(?:exists|try_exists|is_file|is_dir|is_symlink|read_dir|read_link|canonicalize|symlink_metadata)";
const MEANS = new RegExp(
  [
    String.raw`\bfs\s*(?:::|[,;}]|as\b)|::\s*fs\b|\bFile::|\bstd::(?:\{\s*)?\*`,
    String.raw`\bprocess::(?:\{[^}]*)?(?:Command\b|\*)|\bCommand::new\s*\([^)]*\)[^;]*\.(?:spawn|output|status|exec)\s*\(`,
    String.raw`\bprocess\s+as\b|\bprocess::Command\b|\blibc::|\bextern\s*(?:"[\w-]+"\s*)?\{|\basm!`,
    String.raw`\.${ASKS_DISK}\s*\(\s*\)|Path::${ASKS_DISK}\b`,
    String.raw`\bPath(?:Buf)?\b[^]*\.metadata\s*\(\s*\)`,
  ].join("|"),
);
/** A doc test is compiled apart, and leaves no `.d` file. */
const INCLUDE_IN_DOC = /^[ \t]*(?:\/\/[/!]|\*).*(?:\binclude(?:_str|_bytes)?!\s*[([{]|#\[path\b)/m;

/** rustdoc finds doc tests with these flags set, so it may take in files that no build names. */
const ONLY_FOR_RUSTDOC = /\bcfg(?:_attr)?\s*\([^\]]*\bdoc(?:test)?\s*[,)]/;

export function hasCodeForRustdoc(project: Project, file: string): boolean {
  return ONLY_FOR_RUSTDOC.test(project.readBytes(file, Infinity).toString());
}

/** `withDocTests` is for the crate under test, whose doc comments and included Markdown are code too. */
export function mayUseFiles(project: Project, file: string, withDocTests: boolean): boolean {
  if (!project.isFile(file)) return file.endsWith(".rs");
  if (file.endsWith(".md") ? !withDocTests : !/\.(?:rs|in|inc)$/.test(file)) return false;
  const text = project.readBytes(file, Infinity).toString();
  if (file.endsWith(".md")) return MEANS.test(text) || /\binclude(?:_str|_bytes)?!/.test(text);
  if (!withDocTests) return MEANS.test(text.replace(/^[ \t]*\/\/.*/gm, ""));
  return MEANS.test(text.replace(/^[ \t]*\/\/(?![/!]).*/gm, "")) || INCLUDE_IN_DOC.test(text);
}

/** The same for a whole library of someone else's. */
export function libraryMayUseFiles(library: CargoPackage): boolean {
  for (const target of library.targets.filter(isLibrary)) {
    const sources = new Project(dirname(target.src_path));
    const folders = ["."];
    for (const folder of folders) {
      const listing = sources.listAll(folder);
      if (listing.files.some((file) => file !== "build.rs" && mayUseFiles(sources, file, false))) return true;
      folders.push(...listing.folders.filter((each) => !/^(?:tests|benches|examples|target)$/.test(each)));
    }
  }
  return false;
}
